using static NanoLoc.Tests.Refusals;

namespace NanoLoc.Tests;

internal sealed class TraceTests
{
    [Test]
    public void PrintsTheSummary()
    {
        var trace = Simulation.Localize(
            Quickstart.Policy, Quickstart.Grid, Quickstart.Param, stop: t => t.Photons >= 50, seed: 1);
        Assert.That(trace.ToString().ReplaceLineEndings("\n"), Does.Match(
            """
            ^SimulatedTrace
            policy minsted
            method BayesGrid\(101×101×1×1\)
            upgrades 1
            steps 50
            photons 50 / \d+ bg
            param P\(25\.0, 75\.0, a:1\.0, n:0\.1\)
            estimate P\(\d+\.\d, \d+\.\d, a:1\.0, n:0\.1\)
            err/std \d+\.\d\d / \d+\.\d\d$
            """));
    }

    [Test]
    public void HasEveryMetricAtEveryStep()
    {
        var trace = Run(Stop.Photons(30));
        Assert.That((trace[0].Photons, trace[0].Time, trace[0].Sbr), Is.EqualTo((0, 0, 0)));
        Assert.That(trace[0].Error, Is.EqualTo(25 * Math.Sqrt(2)).Within(1e-4));
        Assert.That((trace[^1], trace.Metrics.Count, trace.Designs.Count), Is.EqualTo((trace[30], 31, 30)));
        Assert.That(() => trace[31], Throws.TypeOf<ArgumentOutOfRangeException>());
        for (var step = 1; step <= 30; step++)
        {
            var (metrics, row) = (trace[step], trace.Observations[step - 1].Measurements[0]);
            var belief = Simulation.Infer(trace.Method, [.. trace.Observations.Take(step)], new Known(1, 0.1));
            var photons = metrics.SignalPhotons + metrics.BackgroundPhotons;
            Assert.That((metrics.Step, photons, metrics.Upgrades), Is.EqualTo((step, step, 1)));
            Assert.That((metrics.Estimate, metrics.Std), Is.EqualTo((belief.Estimate, belief.Std)));
            Assert.That(metrics.Error, Is.EqualTo((belief.Estimate.Position - (25, 75)).Length));
            Assert.That(metrics.Time, Is.EqualTo(trace[step - 1].Time + row.Dwell));
            Assert.That(metrics.Sbr, Is.EqualTo(ReferenceModel.MeanIntensity(row, (25, 75)) / 0.1).Within(1e-3).Percent);
        }
    }

    [Test]
    public void BuiltInStopsEndAtTheFirstStepThatMeetsThem()
    {
        var (byTime, byStd) = (Run(Stop.Time(40)), Run(Stop.Std(12)));
        Assert.That(byTime[^2].Time < 40 && byTime.Time >= 40);
        Assert.That(byStd.Metrics.SkipLast(1).All(step => step.Std > 12) && byStd.Std <= 12);
        Assert.That(Run(Stop.Steps(0)).Steps, Is.Zero);
        Assert.That(Run(Stop.Steps(7) | Stop.Photons(9)).Steps, Is.EqualTo(7));
        Assert.That(Run(Stop.Steps(7) & Stop.When(t => t.Photons >= 9)).Steps, Is.EqualTo(9));
    }

    [Test]
    public void AStopThatIsNeverMetIsAnError() => AssertRefused(
        () => Simulation.Localize(Quickstart.Coarse with { Stop = Stop.When(_ => false), MaxSteps = 200 }),
        "not met its stop after 200 steps");

    [Test]
    public void MismatchedDimensionsAreErrors()
    {
        AssertRefused(
            () => Simulation.Localize(Quickstart.Coarse with { Emitter = new Param((1, 2, 3)) }), "emitter has 3 dimensions");
        AssertRefused(
            () => Simulation.Localize(Quickstart.Coarse with { Policy = new Minsted(0, 100, 50) }), "design has 1 dimension,");
    }

    [Test]
    public void AnEmitterOutsideTheGridGivesAWarning()
    {
        var outside = new Experiment(Quickstart.Policy, Quickstart.Grid, new Param((118, 50), 1, 0.02), Stop.Photons(100));
        Assert.That(Simulation.Localize(outside, seed: 1).ToString(), Does.Contain("edge of the grid"));
        var stack = Simulation.RunStack(outside, 20, new() { Seed = 1 });
        Assert.That(stack.Warnings, Has.One.Contains("of 20 traces the posterior piles up"));
        Assert.That(Run(Stop.Photons(100)).Warnings, Is.Empty);
    }

    [Test]
    public void ACoarseGridOrARateBeyondItsAxisGivesAWarning()
    {
        Assert.That(Run(Stop.Photons(5000)).Warnings, Has.One.Contains("too coarse"));
        var dim = new BayesGrid(Axis.Range(0, 2, 100), Axis.Range(0, 2, 100), alpha: Axis.Of(0.1, 0.2, 0.3));
        var underrated = Simulation.Localize(Quickstart.Coarse with { Method = dim }, seed: 1);
        Assert.That(underrated.Belief.Caveats, Is.EqualTo(Caveats.RateAtLimit));
    }

    [Test]
    public void WithoutASeedEachTraceIsNewAndTellsItsSeed()
    {
        var traces = Enumerable.Range(0, 3).Select(_ => Simulation.Localize(Quickstart.Coarse)).ToArray();
        Assert.That(traces.Select(trace => trace.Time), Is.Unique);
        Assert.That(Simulation.Localize(Quickstart.Coarse, traces[0].Seed).Metrics, Is.EqualTo(traces[0].Metrics));
    }

    [Test]
    public void AMethodIsToldOnlyWhatItDeclaresKnown()
    {
        var trace = Simulation.Localize(Quickstart.Coarse with { Method = new Spy(), Stop = Stop.Steps(1) });
        Assert.That(((Spy.Told)trace.Belief).Known, Is.EqualTo(new Known(Alpha: null, Noise: 0.1)));
    }

    [Test]
    public void AReplayWithTheSameMethodIsTheSameTrace()
    {
        var trace = Run(Stop.Photons(20));
        Assert.That(Simulation.Replay(trace, trace.Method).Metrics, Is.EqualTo(trace.Metrics));
    }

    private static SimulatedTrace Run(Stop stop) => Simulation.Localize(Quickstart.Coarse with { Stop = stop }, seed: 2);

    private sealed class Spy : IInferenceMethod
    {
        public int Dimensions => 2;

        public bool KnowsNoise => true;

        public Belief Start(Known known) => new Told(known);

        public sealed class Told(Known known) : Belief
        {
            public Known Known => known;

            public override Param Estimate => new((0, 0));

            public override Covariance Covariance => default;

            protected internal override void Update(Observation observation)
            {
            }
        }
    }
}
