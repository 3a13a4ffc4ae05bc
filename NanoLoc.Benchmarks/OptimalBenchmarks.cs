using BenchmarkDotNet.Attributes;

namespace NanoLoc.Benchmarks;

/// <summary>The time of one trace of 300 photons on one thread, beside four fixed stages on the same adaptive grid.</summary>
public class OptimalBenchmarks
{
    private const int Traces = 40;

    private static readonly Experiment Optimal = new(
        new InformationGain(Beam.Donut, 300),
        new AdaptiveGrid((0, 0), 150),
        ParamSource.FromPrior(alpha: 1, noise: 0.01),
        Stop.Photons(300));

    [Benchmark(Baseline = true, OperationsPerInvoke = Traces)]
    public TraceStack FourHexagons() =>
        Run(Optimal with { Policy = new IterativeMinflux(null, 300, [new(288, 75), new(151, 75), new(76, 75), new(40, 75)]) });

    [Benchmark(OperationsPerInvoke = Traces)]
    public TraceStack KnownBrightness() => Run(Optimal);

    [Benchmark(OperationsPerInvoke = Traces)]
    public TraceStack UnknownBrightness() => Run(Optimal with
    {
        Method = new AdaptiveGrid((0, 0), 150, alpha: (0.5, 2)),
        Emitter = ParamSource.FromPrior(noise: 0.01),
    });

    private static TraceStack Run(Experiment experiment) =>
        Simulation.RunStack(experiment, Traces, new() { Seed = 1, Backend = new CpuBackend(threads: 1) });
}
