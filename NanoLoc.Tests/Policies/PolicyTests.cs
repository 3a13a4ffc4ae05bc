namespace NanoLoc.Tests;

internal sealed class PolicyTests
{
    private static readonly Param Truth = new((40, -30), alpha: 1, noise: 0.01);
    private static readonly AdaptiveGrid Method = new((0, 0), 60);

    [Test]
    public void MinstedFollowsItsRule()
    {
        var trace = Run(new Minsted((10, 0), 120, 60, stepFraction: 0.2, shrink: 0.9), 12);
        var (center, fwhm) = (new Position(10, 0), 120.0);
        foreach (var row in ReferenceModel.Rows(trace.Observations))
        {
            Assert.That((row.Center - center).Length, Is.LessThan(1e-9));
            Assert.That((row.Fwhm, row.Radius, row.Photons), Is.EqualTo((fwhm, fwhm / 2, 1)));
            (center, fwhm) = (center + 0.2 * (row.BeamPosition - center), Math.Max(60, 0.9 * fwhm));
        }
    }

    [TestCase(MinfluxPattern.ThreePlusOne, 2, 3, 1)]
    [TestCase(MinfluxPattern.Hexagon, 2, 6, 0)]
    [TestCase(MinfluxPattern.Octahedron, 3, 6, 0)]
    [TestCase(MinfluxPattern.Pair, 1, 2, 0)]
    public void APatternIsBalancedOnItsDiameter(MinfluxPattern pattern, int dimensions, int outer, int central)
    {
        var center = Position.In(dimensions, 5, 6, 7);
        var policy = new Minflux(center, 300, 80, Until.Photons(9), pattern);
        var trace = Simulation.Localize(policy, new AdaptiveGrid(center, 9), new Param(center, 1, 1), Stop.Steps(2));
        var offsets = Centers(trace.Designs[1]).Select(point => point - center).ToArray();
        var radii = new double[central].Concat(Enumerable.Repeat(40.0, outer));
        Assert.That(offsets.Select(offset => offset.Length).Order(), Is.EqualTo(radii).Within(1e-9));
        Assert.That(offsets.Aggregate((a, b) => a + b).Length, Is.LessThan(1e-9));
    }

    [Test]
    public void IterativeMinfluxCentresEachStageOnTheEstimateAndRepeatsTheLast()
    {
        MinfluxStage[] stages = [new(288, 160), new(151, 100, 2), new(40, 150, 6)];
        var trace = Run(new IterativeMinflux((1, 2), 300, stages), 4);
        for (var step = 0; step < 4; step++)
        {
            var (design, stage) = (trace.Designs[step], stages[Math.Min(step, 2)]);
            var center = step == 0 ? (1, 2) : trace[step].Estimate.Position;
            Assert.That(Centers(design).Select(point => (point - center).Length), Is.All.EqualTo(stage.Size / 2).Within(1e-9));
            Assert.That((design[0].Power, trace.Observations[step].Photons), Is.EqualTo((stage.Power, stage.Photons)));
        }

        Assert.That(trace.Error, Is.LessThan(5));
    }

    [Test]
    public void RastminCoversItsSquare()
    {
        var centers = Centers(Run(new Rastmin((10, 20), 300, size: 100, Until.Time(50), points: 3), 1).Designs[0]);
        var indices = Enumerable.Range(0, 3);
        Assert.That(centers, Is.EquivalentTo(from x in indices from y in indices select new Position(50 * x - 40, 50 * y - 30)));
    }

    [Test]
    public void OrbitalTrackingMovesItsGainOfTheWay()
    {
        var policy = new OrbitalTracking((30, -36), 300, radius: 150, Until.Photons(200_000), gain: 0.5);
        var method = new MinstedCenterMean(Quickstart.Policy);
        var trace = Simulation.Localize(policy, method, new Param((40, -30)), Stop.Steps(2), seed: 1);
        Assert.That((trace.Designs[1][0].Center - (35, -33)).Length, Is.LessThan(0.6));
    }

    [Test]
    public void ASequenceHandsOverOnTheEstimate()
    {
        var minflux = new Minflux(null, 300, 50, Until.Photons(10));
        var fine = new PolicySequence(minflux, h => h.Steps == 2, new Minsted(null, 80, 40));
        var policy = new PolicySequence(new Minsted((0, 0), 300, 200), h => h.Belief.Std < 40, fine);
        var options = new StackOptions { Seed = 1, Backend = new CpuBackend(1), OnTrace = Check };
        Simulation.RunStack(new(policy, Method, Truth, Stop.Steps(150)), 4, options);

        static void Check(SimulatedTrace trace)
        {
            var change = trace.Metrics.First(step => step.Std < 40).Step;
            var exposures = Enumerable.Range(-change, 150).Select(k => k is 0 or 1 ? 4 : 1);
            Assert.That(trace.Designs.Select(design => design.Count), Is.EqualTo(exposures));
            Assert.That(trace.Designs[change + 1][0].Center, Is.EqualTo(trace[change].Estimate.Position));
            var firstScan = new Exposure(Beam.Gaussian, trace[change + 2].Estimate.Position, 80);
            Assert.That(trace.Designs[change + 2][0], Is.EqualTo(firstScan));
        }
    }

    private static SimulatedTrace Run(IPolicy policy, int steps) =>
        Simulation.Localize(policy, Method, Truth, Stop.Steps(steps), seed: 1);

    private static IEnumerable<Position> Centers(Design design) =>
        Enumerable.Range(0, design.Count).Select(k => design[k].Center);
}
