using NanoLoc.Plots;
using SkiaSharp;

namespace NanoLoc.Tests;

internal sealed class SimulationFigureTests
{
    private static readonly Param Truth = new((25, 75), alpha: 1, noise: 0.1);
    private static readonly BayesGrid Grid = new(Axis.Range(0, 2, 100), Axis.Range(0, 2, 100));
    private static readonly Experiment Quickstart = new(new Minsted((50, 50), 100, 50), Grid, Truth, Stop.Photons(50));

    private static IEnumerable<TestCaseData> Experiments()
    {
        var octahedron = new Minflux((0, 0, 0), 300, 150, Until.Photons(20), MinfluxPattern.Octahedron, Beam.Donut3D());
        var pair = new Minflux(0, 300, 100, Until.Photons(5), MinfluxPattern.Pair);
        var dark = new Minflux((50, 50), 300, 100, Until.Time(1e-9));
        var (onLine, inPlane) = (new Param(12, 1, 0.01), new Param((12, 5), 1, 0.01));
        yield return Case("grid", Quickstart, "95% ellipse");
        yield return Case(
            "line", new(pair, new BayesGrid(Axis.Range(-50, 1, 50)), onLine, Stop.Photons(50)), "probability (per nm)");
        yield return Case("line, estimator", new(pair, new MinfluxLeastSquares(0, 50), onLine, Stop.Photons(50)), "95% interval");
        yield return Case(
            "space", new(octahedron, new ParticleFilter((0, 0, 0), 50), new Param((9, 5, 20)), Stop.Steps(3)), "z (nm)");
        yield return Case(
            "search", new(new InformationGain(Beam.Donut, 300), new AdaptiveGrid((0, 0), 150), inPlane, Stop.Photons(100)),
            "Beam path, close up");
        yield return Case("no photons", new(dark, Grid, Truth, Stop.Steps(2)), "no photons");

        static TestCaseData Case(string name, Experiment experiment, string text) =>
            new TestCaseData(experiment, text).SetArgDisplayNames(name);
    }

    [TestCaseSource(nameof(Experiments))]
    public void EveryKindOfTraceAndStackIsDrawn(Experiment experiment, string text)
    {
        var figure = Figures.Trace(Simulation.Localize(experiment, seed: 1));
        Assert.That(Drawn.Texts(figure), Does.Contain(text).And.Contain("x (nm)").And.Contain("truth"));
        Drawn.IsTidy(figure);
        Drawn.IsTidy(Figures.Errors(Simulation.RunStack(experiment, 3, new() { Seed = 1 }), experiment));
    }

    [Test]
    public void TruthAndEstimateAreMarkedWhereTheyAre()
    {
        var trace = Simulation.Localize(Quickstart, seed: 1);
        var (figure, estimate) = (Figures.Trace(trace), trace.Estimate.Position);
        Assert.That(Drawn.ColorAt(figure, 1, 25, 75), Is.EqualTo(SKColor.Parse("#D55E00")));
        Assert.That(Drawn.ColorAt(figure, 1, estimate.X, estimate.Y), Is.EqualTo(SKColors.Black));
    }

    [TestCase(true)]
    [TestCase(false)]
    public void TheDensityHasThePosteriorsMassAndMean(bool onGrid)
    {
        var trace =
            Simulation.Localize(onGrid ? Quickstart : Quickstart with { Method = new AdaptiveGrid((50, 50), 30) }, seed: 2);
        var density = new Marginal(trace.ToPosterior(), axis: 1).Density(new("", -1, 101), 204, new("", -1, 101), 204);
        var cells = density.Select((value, i) => (Mass: value / 4.0, X: i % 204 / 2.0 - 0.75, Y: i / 204 / 2.0 - 0.75)).ToList();
        Assert.That(cells.Sum(cell => cell.Mass), Is.EqualTo(1).Within(0.01));
        Assert.That(cells.Sum(cell => cell.Mass * cell.X), Is.EqualTo(trace.Estimate.Position.X).Within(0.4));
        Assert.That(cells.Sum(cell => cell.Mass * cell.Y), Is.EqualTo(trace.Estimate.Position.Y).Within(0.4));
    }

    [Test]
    public void ALongTraceGivesASmallFile()
    {
        var policy = new Minsted((50, 50), 100, 50);
        var trace = Simulation.Localize(policy, new MinstedCenterMean(policy), Truth, Stop.Photons(100_000), seed: 1);
        Assert.That(Figures.Trace(trace).ToSvg(), Has.Length.LessThan(400_000));
    }

    [Test]
    public void AnEfficientEstimateMeetsTheDrawnBound()
    {
        var policy = new Minflux((0, 0), 300, 100, Until.Photons(100), MinfluxPattern.Hexagon);
        var grid = new BayesGrid(Axis.Range(-15, 1, 15), Axis.Range(-15, 1, 15));
        var experiment = new Experiment(policy, grid, new Param((0, 0), 1, 0.01), Stop.Photons(400));
        var stack = Simulation.RunStack(experiment, 2000, new() { Seed = 1 });
        var bound = BoundCurve.Of(stack, experiment, [50, 400]);
        Assert.That(bound[0].Error, Is.EqualTo(double.PositiveInfinity));
        Assert.That(bound[1].Error, Is.EqualTo(stack.MedianError).Within(6).Percent);
    }

    [TestCase(1, 0.6744898)]
    [TestCase(2, 1.1774100)]
    [TestCase(3, 1.5381723)]
    public void TheMedianErrorIsThatOfTheChiDistribution(int dimensions, double median) =>
        Assert.That(CramerRao.MedianError(2, dimensions), Is.EqualTo(2 * median).Within(1e-6));

    [Test]
    public void TheShareBeyondAnErrorCountsTheTraces()
    {
        var stack = Simulation.RunStack(Quickstart, 200, new() { Seed = 1 });
        var counted = stack.Results.Count(result => result.Error > 10) / 200.0;
        Assert.That(stack.ByPhotons[^1].ShareBeyond(10), Is.EqualTo(counted).Within(1e-9));
        Assert.That(stack.ByPhotons[^1].ShareBeyond(1e9), Is.Zero);
    }

    [Test]
    public void ManyCurvesWithLongNamesStayApart()
    {
        var stack = Simulation.RunStack(Quickstart, 10, new() { Seed = 1 });
        var curves = Enumerable.Range(0, 13).Select(i => new ErrorCurve($"{new string('W', 40 * i)} {i}", stack)).ToList();
        var figure = Figures.Errors(curves.Take(12), new() { DonutLimit = (300, 0.01), LostBeyond = 20 });
        Drawn.IsTidy(figure);
        Assert.That(Drawn.Texts(figure), Does.Contain("traces beyond 20 nm (%)").And.Some.EndsWith("W 11"));
        Assert.That(() => Figures.Errors(curves), Throws.ArgumentException.With.Message.Contains("1 to 12"));
        Assert.That(() => Figures.Errors([]), Throws.ArgumentException);
    }

    [TestCase("0.5", "1000")]
    [TestCase("hexagon", "3+1")]
    [TestCase("7", "7")]
    public void ASweepTakesNumbersOrNames(string first, string second)
    {
        var figure = Figures.Sweep("key", [new("", first, 2, 1, 3), new("", second, 4, 0, double.PositiveInfinity)]);
        Drawn.IsTidy(figure);
        Assert.That(Drawn.Texts(figure), Does.Contain(second).And.Contain("final median error (nm)"));
    }

    [Test]
    public void AMapIsBrightWhereTheBoundIsLow()
    {
        Position[] centers = [(100, 0), (150, 0), (100, 50), (50, -50)];
        var design = new Design(centers.Select(center => new Exposure(Beam.Donut, center, 300)), Until.Photons(100));
        var figure =
            Figures.Bound(design, new((0, 0), 1, 0.001), x: Axis.Range(-150, 5, 150), y: Axis.Of(-60, -10, 10, 100, 200));
        Drawn.IsTidy(figure);
        var near = Drawn.ColorAt(figure, 0, 115, 10);
        Assert.That(near.Green, Is.GreaterThan(Drawn.ColorAt(figure, 0, -115, 10).Green + 50));
        Assert.That(near.Green, Is.GreaterThan(Drawn.ColorAt(figure, 0, 115, 190).Green + 50));
    }

    [Test]
    public void ABlindDesignIsGreyAndSaysSo()
    {
        var figure = Figures.Bound(new(new Exposure(Beam.Donut, (0, 0), 300), Until.Photons(100)), Truth);
        Drawn.IsTidy(figure);
        Assert.That(Drawn.ColorAt(figure, 0, 100, 100), Is.EqualTo(SKColor.Parse("#BBBBBB")));
        Assert.That(figure.Warnings, Has.One.Contains("nowhere"));
    }
}
