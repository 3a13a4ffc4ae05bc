using MathNet.Numerics.Statistics;
using NanoLoc.GaussMle;

namespace NanoLoc.Tests;

/// <summary>Monte Carlo tests of the estimator. With 8,000 boxes, a spread is known to 0.8% and a bias to 0.011 sd.</summary>
internal sealed class FitStatisticsTests
{
    private const int Count = 8000;

    [Test]
    public void EveryParameterIsUnbiasedAndAtTheBound(
        [EachModel] string name, [Values(0, 6)] double variance)
    {
        var (model, options) = (ReferenceFit.Model(name), new FitOptions { Variance = variance });
        var spots = TestBoxes.Spots(Count, 11, 3000, 60, shift: 1);
        var fits = GaussFit.FitStack(BoxSimulator.Simulate(spots, 11, model, seed: 1, options), model, options);

        Assert.That(fits.Select(fit => fit.Status), Has.All.EqualTo(FitStatus.Converged));
        foreach (var errors in Errors(name, 11, spots, fits, options))
        {
            Assert.That(errors.Mean(), Is.EqualTo(0).Within(0.07));
            Assert.That(errors.StandardDeviation(), Is.EqualTo(1).Within(0.03));
        }

        // Kolmogorov-Smirnov at 0.1%, plus 0.007 for the chi-squared approximation at 60 photons a pixel.
        var distance = fits.Select(fit => (double)fit.PValue).Order().Select((p, i) => Math.Abs(p - (i + 0.5) / Count)).Max();
        Assert.That(distance, Is.LessThan(1.95 / Math.Sqrt(Count) + 0.007));
    }

    [Test]
    public void HardSpotsReachTheBound(
        [EachModel] string name,
        [Values("dim", "no background", "off-centre")] string kind)
    {
        var spots = kind switch
        {
            "dim" => TestBoxes.Spots(Count, 11, name == "xynb" ? 100 : 200, 2),
            "no background" => TestBoxes.Spots(Count, 11, 500, 0),
            _ => TestBoxes.Spots(Count, 11, 1500, 10, shift: 4),
        };
        var model = ReferenceFit.Model(name);
        var fits = GaussFit.FitStack(BoxSimulator.Simulate(spots, 11, model, seed: 2), model);

        Assert.That(fits.Count(fit => fit.Status != FitStatus.Converged), Is.LessThan(Count / 1000));
        var errors = Errors(name, 11, spots, fits, null);
        Assert.That(errors.Take(3).Select(error => error.RootMeanSquare()), Has.All.EqualTo(1).Within(0.05));
        Assert.That(errors.Skip(4).Select(error => error.RootMeanSquare()), Has.All.EqualTo(1).Within(0.08));
        Assert.That(errors.Where((_, k) => k != 3).Select(error => error.Median()), Has.All.EqualTo(0).Within(0.15));
    }

    [Test]
    public void ZIsAtTheBoundAtEachDepth([Range(-400, 400, 100)] int z)
    {
        var model = ReferenceFit.Model("xynbz");
        SpotParameters[] spots = [.. TestBoxes.Spots(3000, 13, 2000, 10).Select(spot => spot with { Z = z })];
        var fits = GaussFit.FitStack(BoxSimulator.Simulate(spots, 13, model, seed: z), model);

        var errors = Errors("xynbz", 13, spots, fits, null)[4];
        Assert.That(errors, Has.Length.EqualTo(spots.Length));
        Assert.That(errors.Mean(), Is.EqualTo(0).Within(0.08));
        Assert.That(errors.StandardDeviation(), Is.EqualTo(1).Within(0.05));
    }

    [Test]
    public void ADimSpotIsFoundAnywhereInALargeBox()
    {
        var random = new Random(4);
        double Anywhere() => 2 + 27 * random.NextDouble();
        SpotParameters[] spots = [.. Enumerable.Range(0, 1000).Select(_ => new SpotParameters(Anywhere(), Anywhere(), 200, 10))];
        var fits = GaussFit.FitStack(BoxSimulator.Simulate(spots, 31, FitModel.Xynb(), seed: 4), FitModel.Xynb());
        Assert.That(fits.Zip(spots, (fit, spot) => double.Hypot(fit.X - spot.X, fit.Y - spot.Y)), Has.All.LessThan(1));
    }

    [Test]
    public void WeightingKeepsAHotPixelFromPullingTheSpot()
    {
        var map = new double[9, 14];
        BoxArrays.Flat<double>(map).Fill(2);
        map[1, 11] = map[4, 8] = 3000;
        var options =
            new FitOptions { VarianceImage = new(map), Corners = Enumerable.Repeat(new BoxCorner(3, 0), Count).ToArray() };
        var spots = TestBoxes.Spots(Count, 9, 200, 5, shift: -1);
        var boxes = BoxSimulator.Simulate(spots, 9, FitModel.Xynb(), seed: 5, options);

        double Spread(FitOptions used) =>
            Errors("xynb", 9, spots, GaussFit.FitStack(boxes, FitModel.Xynb(), used), options)[0].RootMeanSquare();
        Assert.That(Spread(options), Is.EqualTo(1).Within(0.04));
        Assert.That(Spread(new FitOptions()), Is.GreaterThan(1.5));
    }

    /// <summary>For each parameter, the converged fits' errors over the bound at the true values.</summary>
    private static double[][] Errors(string name, int side, SpotParameters[] spots, BoxFit[] fits, FitOptions? options)
    {
        var (reference, model) = (new ReferenceFit(name, side), ReferenceFit.Model(name));
        options = options?.VarianceImage is null ? options : options with { Corners = options.Corners[..1] };
        var rows = spots.Zip(fits).Where(pair => pair.Second.Status == FitStatus.Converged).Select(pair =>
        {
            var (truth, bound) = (reference.Free(pair.First), reference.Sds(GaussFit.Crlb(pair.First, side, model, options)));
            return reference.Free(pair.Second.Parameters).Select((value, k) => (value - truth[k]) / bound[k]).ToArray();
        }).ToList();
        return [.. rows[0].Select((_, k) => rows.Select(row => row[k]).ToArray())];
    }
}
