using BenchmarkDotNet.Attributes;
using MathNet.Numerics;

namespace NanoLoc.Benchmarks;

/// <summary>The time of one quickstart trace, with the posterior's moments at every step, beside a plain loop.</summary>
public class GridBenchmarks
{
    private const int Traces = 2000, Side = 101;

    private static readonly Experiment Quickstart = new(
        new Minsted((50, 50), fwhmMax: 100, fwhmMin: 50),
        new BayesGrid(Axis.Range(0, 1, 100), Axis.Range(0, 1, 100)),
        new Param((25, 75), alpha: 1, noise: 0.1),
        Stop.Photons(50));

    private readonly SimulatedTrace recorded = Simulation.Localize(Quickstart, seed: 1);

    /// <summary>The update as the formula reads, a cell at a time in double precision. It is spared the simulation.</summary>
    [Benchmark(Baseline = true)]
    public double PlainLoop()
    {
        var (weights, variance) = (Enumerable.Repeat(1.0, Side * Side).ToArray(), 0.0);
        foreach (var observation in recorded.Observations)
        {
            var row = observation.Measurements[0];
            var (a, beam) = (4 * Math.Log(2) / (row.Fwhm * row.Fwhm), row.BeamPosition);
            double mass = 0, sumX = 0, sumY = 0, squares = 0;
            for (var cell = 0; cell < weights.Length; cell++)
            {
                double x = cell % Side, y = cell / Side;
                var (hit, r2) = (Square(x - beam.X, y - beam.Y), Square(x - row.Center.X, y - row.Center.Y));
                var bessel = SpecialFunctions.BesselI0(2 * a * row.Radius * Math.Sqrt(r2));
                var mean = Math.Exp(-a * (r2 + row.Radius * row.Radius)) * bessel;
                var weight = weights[cell] *= (Math.Exp(-a * hit) + 0.1) * Math.Exp(-row.Dwell * mean);
                mass += weight;
                (sumX, sumY) = (sumX + weight * x, sumY + weight * y);
                squares += weight * Square(x, y);
            }

            variance = squares / mass - Square(sumX / mass, sumY / mass);
        }

        return variance;
    }

    [Benchmark(OperationsPerInvoke = Traces)]
    public TraceStack OneThread() => Run(Quickstart, Traces, threads: 1);

    [Benchmark(OperationsPerInvoke = Traces)]
    public TraceStack TwoThreads() => Run(Quickstart, Traces, threads: 2);

    [Benchmark(OperationsPerInvoke = Traces)]
    public TraceStack ZeroNoise() => Run(Quickstart with { Emitter = new Param((25, 75)) }, Traces, threads: 1);

    /// <summary>One trace of 100,000 photons, per 50 of them. By then nearly every weight is far below a float's range.</summary>
    [Benchmark(OperationsPerInvoke = Traces)]
    public TraceStack LongTrace() => Run(Quickstart with { Stop = Stop.Photons(50 * Traces) }, traces: 1, threads: 1);

    /// <summary>The 10 multiplications of each cell in each of the 50 steps, and nothing else.</summary>
    [Benchmark(OperationsPerInvoke = Traces)]
    public float ArithmeticLimit() => Multipliers.Run(10L * Side * Side * 50 * Traces);

    private static TraceStack Run(Experiment experiment, int traces, int threads) =>
        Simulation.RunStack(experiment, traces, new() { Seed = 1, Backend = new CpuBackend(threads) });

    private static double Square(double x, double y) => x * x + y * y;
}
