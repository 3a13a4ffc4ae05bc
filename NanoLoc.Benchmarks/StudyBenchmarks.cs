using BenchmarkDotNet.Attributes;
using NanoLoc.Studies;

namespace NanoLoc.Benchmarks;

/// <summary>What checkpoints and the stack file add to a run of quickstart traces on all cores.</summary>
[WarmupCount(1), IterationCount(3), InvocationCount(1)]
public class StudyBenchmarks
{
    private const int Traces = 20_000;

    private readonly string path = Path.Combine(Path.GetTempPath(), $"nanoloc-{Guid.NewGuid():N}.h5");
    private readonly Experiment experiment = new(
        new Minsted((50, 50), fwhmMax: 100, fwhmMin: 50), new BayesGrid(Axis.Range(0, 1, 100), Axis.Range(0, 1, 100)),
        new Param((25, 75), alpha: 1, noise: 0.1), Stop.Photons(50));

    [GlobalCleanup]
    public void DeleteFile() => File.Delete(path);

    [Benchmark(Baseline = true)]
    public TraceStack InMemory() => Simulation.RunStack(experiment, Traces, new() { Seed = 1 });

    [Benchmark]
    public StackFile WithCheckpointsAndFile() => new StackRun(experiment, Traces, seed: 1).Run(path, new() { Overwrite = true });
}
