using NanoLoc.Studies;

namespace NanoLoc.Tests;

internal sealed class TraceFileTests
{
    [Test]
    public void ATraceOfExposuresLoadsBack([Range(1, 3)] int dimensions, [Values(0, 4)] int steps) =>
        AssertRoundTrip(Simulation.Localize(StackFileTests.InDimensions(dimensions, steps), seed: 3, index: 11));

    [Test]
    public void ATraceOfScansLoadsBack() => AssertRoundTrip(Simulation.Localize(Study.File.Experiment, seed: 3));

    [Test]
    public void ABeamOfOnesOwnKeepsItsName()
    {
        using var scratch = new Scratch();
        var policy = new FixedPolicy(new Flat(), 10, [0], Until.Photons(2));
        TraceFile.Save(scratch["t.h5"], Simulation.Localize(policy, new BayesGrid(Axis.Of(0, 1)), new Param(0), Stop.Steps(1)));

        var named = TraceFile.Load(scratch["t.h5"]).Trace.Designs[0][0].Beam;
        Assert.That(named.Name, Is.EqualTo(nameof(Flat)));
        Assert.That(Study.Refusal<NotSupportedException>(() => named.Intensity(0, 1)), Does.Contain("TraceFile.Load"));
        Assert.That(TraceFile.Load(scratch["t.h5"], new Flat()).Trace.Designs[0][0].Beam, Is.TypeOf<Flat>());
    }

    [Test]
    public void TheToolSavesAnyTraceOfAStack()
    {
        using var scratch = new Scratch();
        object[] simulate =
            ["simulate", scratch.Write("e.toml", Study.Text), "--backend", "cpu", "--show", 5, "--save-trace", scratch["t.h5"]];
        Tool.Json(simulate);
        var file = TraceFile.Load(scratch["t.h5"]);
        Assert.That(file.Trace.Estimate, Is.EqualTo(Study.InMemory(Study.File).Results[5].Estimate));
        Assert.That(file.ExperimentText, Is.EqualTo(Study.Text));
        Assert.That(Tool.Run("info", scratch["t.h5"]).Output.Trim(), Is.EqualTo(file.Trace.ToString()));
        Assert.That(Tool.Refusal(simulate), Does.Contain("t.h5: the file exists"));

        // The observations are enough to infer the posterior again.
        var again = Simulation.Infer(Study.File.Method, file.Trace.Observations, Study.File.Known);
        Assert.That(again.ToPosterior().Weights, Is.EqualTo(file.Trace.ToPosterior().Weights).Within(1e-5));
    }

    [Test]
    public void Version1StillLoads()
    {
        var (trace, stack) = (TraceFile.Load(Study.Fixture("trace-v1.h5")).Trace, StackFile.Load(Study.Fixture("stack-v1.h5")));
        Assert.That(trace.Metrics, Is.EqualTo(stack.ReadSteps(1)));
        Assert.That(trace.ToPosterior().Mean(point => point.Position.X), Is.EqualTo(trace.Estimate.Position.X).Within(1e-3));
        Assert.That(trace.Designs[0][0], Is.EqualTo(new Exposure(Beam.Gaussian, (50, 50), 100)));
    }

    private static void AssertRoundTrip(SimulatedTrace trace)
    {
        using var scratch = new Scratch();
        TraceFile.Save(scratch["t.h5"], trace);
        var loaded = TraceFile.Load(scratch["t.h5"]).Trace;

        Assert.That(loaded.ToString(), Is.EqualTo(trace.ToString()));
        Assert.That((loaded.Seed, loaded.Index, loaded.Param), Is.EqualTo((trace.Seed, trace.Index, trace.Param)));
        Assert.That(loaded.Metrics, Is.EqualTo(trace.Metrics));
        Assert.That(Exposures(loaded), Is.EqualTo(Exposures(trace)));
        Assert.That(Measurements(loaded), Is.EqualTo(Measurements(trace)));
        Assert.That(loaded.ToPosterior().Points, Is.EqualTo(trace.ToPosterior().Points));
        Assert.That(loaded.ToPosterior().Weights, Is.EqualTo(trace.ToPosterior().Weights).Within(1e-15));
    }

    private static IEnumerable<(Exposure, double, Until)> Exposures(SimulatedTrace trace) =>
        trace.Designs.SelectMany(design =>
            Enumerable.Range(0, design.Count).Select(i => (design[i], design.Radius, design.Until)));

    private static IEnumerable<Measurement[]> Measurements(SimulatedTrace trace) =>
        trace.Observations.Select(observation => observation.Measurements.ToArray());

    private sealed class Flat : Beam
    {
        public override double Intensity(Position offset, double fwhm) => 1;
    }
}
