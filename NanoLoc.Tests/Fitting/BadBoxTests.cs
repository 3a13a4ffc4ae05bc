using CsCheck;
using NanoLoc.GaussMle;

namespace NanoLoc.Tests;

[Category("Simd")]
internal sealed class BadBoxTests
{
    private static readonly FitModel Round = FitModel.Xynb();

    [Test]
    public void ABadBoxSaysWhyAndLeavesItsNeighboursAlone([EachModel] string name)
    {
        var model = ReferenceFit.Model(name);
        var good = TestBoxes.Flat(BoxSimulator.Simulate(TestBoxes.Spots(37, 7, 300, 3), 7, model, seed: 1));
        var alone = GaussFit.FitStack<float>(good, 7, model);
        (Func<int, float, float> Spoil, FitStatus Status)[] cases =
        [
            ((_, _) => 0, FitStatus.NoSpot),
            ((_, _) => 12.3f, FitStatus.NoSpot),
            ((_, photons) => photons - 100, FitStatus.NegativeCounts),
            ((i, photons) => i == 48 ? float.NaN : photons, FitStatus.NotFinite),
            ((i, photons) => i == 0 ? float.PositiveInfinity : photons, FitStatus.NotFinite),
            ((i, photons) => i == 20 ? float.NegativeInfinity : photons, FitStatus.NotFinite),
            ((i, photons) => i == 24 ? 1e30f : photons, FitStatus.Saturated),
        ];
        foreach (var (k, (spoil, status)) in cases.Index())
        {
            var bad = 6 * k;
            var pixels = good.Select((photons, i) => i / 49 == bad ? spoil(i % 49, photons) : photons).ToArray();
            var fits = GaussFit.FitStack(pixels, 7, model);
            Assert.That((fits[bad].Status, fits[bad].X, fits[bad].SdPhotons), Is.EqualTo((status, float.NaN, float.NaN)));
            fits[bad] = alone[bad];
            Assert.That(TestBoxes.Bits(fits), Is.EqualTo(TestBoxes.Bits(alone)));
        }
    }

    [Test]
    public void AResultDoesNotDependOnOrderOrThreads([EachModel] string name)
    {
        var model = ReferenceFit.Model(name);
        var boxes = BoxSimulator.Simulate(TestBoxes.Spots(700, 7, 60, 2), 7, model, seed: 2);
        var together = GaussFit.FitStack(boxes, model, new() { Backend = new CpuBackend(threads: 3) });
        for (var i = 0; i < together.Length; i += 9)
        {
            Assert.That(TestBoxes.Bits(together[i]),
                Is.EqualTo(TestBoxes.Bits(GaussFit.FitStack<float>(TestBoxes.Box(boxes, i), 7, model))));
        }
    }

    [Test]
    public void AnyPixelsGiveAStatusAndConvergedFitsAreSane()
    {
        var pixel = Gen.Frequency((300, Gen.Int[-2, 30].Select(n => (float)n)), (8, Gen.Float[0, 1e7f]), (1, Gen.Float));
        var stacks = Gen.Select(Gen.Int[3, 8], Gen.Int[0, 3].Select(i => ReferenceFit.Models[i]))
            .SelectMany((side, name) => pixel.Array[5 * side * side].Select(pixels => (side, name, pixels)));
        static bool IsSane(BoxFit fit, int side) => fit.Iterations is >= 0 and <= 100 && fit.Status switch
        {
            FitStatus.Converged => fit is { X: >= 0, Y: >= 0, Photons: > 0, Background: >= 0, SdX: > 0, PValue: >= 0 and <= 1 }
                && Math.Max(fit.X, fit.Y) <= side && float.IsFinite(fit.LogLikelihood),
            < FitStatus.Singular => float.IsFinite(fit.X + fit.Y + fit.SdX + fit.SdPhotons + fit.LogLikelihood + fit.PValue),
            _ => float.IsNaN(fit.X),
        };
        stacks.Sample(
            s => GaussFit.FitStack(s.pixels, s.side, ReferenceFit.Model(s.name)).All(fit => IsSane(fit, s.side)),
            iter: Simd.InstructionSet == "no SIMD" ? 30 : 1500);
    }

    [TestCase(-0.6, 3.5)]
    [TestCase(2, 7.4)]
    public void ASpotOutsideTheBoxIsReportedThere(double x, double y)
    {
        var fit = GaussFit.FitBox(BoxSimulator.Expected(new(x, y, 5000, 10), 7, Round), Round);
        Assert.That(fit.Status, Is.EqualTo(FitStatus.OutsideBox));
        Assert.That(fit.X < 0 || fit.Y > 7);
    }

    [Test]
    public void ASpotJustInsideTheEdgeConverges()
    {
        var fit = GaussFit.FitBox(BoxSimulator.Expected(new(0.1, 6.9, 5000, 10), 7, Round), Round);
        Assert.That(fit.Status, Is.EqualTo(FitStatus.Converged));
        Assert.That((double[])[fit.X, fit.Y], Is.EqualTo((double[])[0.1, 6.9]).Within(0.002));
    }

    [Test]
    public void TwoSpotsHaveATinyPValue([EachModel] string name)
    {
        var pair = BoxSimulator.Simulate([new(2, 2, 1000, 5), new(6.5, 6, 1000, 5)], 9, Round, seed: 3);
        var both = TestBoxes.Box(pair, 0).Zip(TestBoxes.Box(pair, 1), (a, b) => a + b).ToArray();
        var fit = GaussFit.FitStack(both, 9, ReferenceFit.Model(name));
        Assert.That(fit[0].PValue, Is.LessThan(1e-10));
    }

    [Test]
    public void ALoneBrightPixelHasNoWidth()
    {
        var box = new float[7, 7];
        BoxArrays.Flat<float>(box).Fill(5);
        box[3, 3] = 900;
        (box[3, 2], box[3, 4], box[2, 3], box[4, 3]) = (3, 3, 3, 3);
        Assert.That(GaussFit.FitBox(box, FitModel.Xynbs()).Status, Is.AnyOf(FitStatus.WidthOutOfRange, FitStatus.Singular));
    }

    [Test]
    public void ADepthBeyondTheCalibrationIsReported()
    {
        var box = BoxSimulator.Expected(new(6.5, 6.5, 5000, 10) { Z = 400 }, 13, FitModel.Xynbz(new(1.1, 1.1, 250, 400)));
        var fit = GaussFit.FitBox(box, FitModel.Xynbz(new(1.1, 1.1, 250, 400, range: (-300, 300))));
        Assert.That(fit.Status, Is.EqualTo(FitStatus.ZOutOfRange));
        Assert.That(fit.Z, Is.GreaterThan(300));
    }

    [Test]
    public void TheIterationLimitHolds()
    {
        var box = BoxSimulator.Expected(new(5, 6, 1e5, 10) { SigmaX = 2.5 }, 11, FitModel.Xynbs());
        var (cut, free) =
            (GaussFit.FitBox(box, FitModel.Xynbs(), new() { MaxIterations = 1 }), GaussFit.FitBox(box, FitModel.Xynbs()));
        Assert.That((cut.Status, cut.Iterations), Is.EqualTo((FitStatus.IterationLimit, 1)));
        Assert.That(free.SigmaX, Is.EqualTo(2.5).Within(1e-3));
        Assert.That(GaussFit.FitBox(box, FitModel.Xynbs(), new() { MaxIterations = free.Iterations }).Status,
            Is.EqualTo(FitStatus.Converged));
    }

    [Test]
    public void SaturationFollowsThePixelTypeOrTheOption()
    {
        var box = new ushort[5, 5];
        box[2, 2] = ushort.MaxValue;
        Assert.That(GaussFit.FitBox(box, Round).Status, Is.EqualTo(FitStatus.Saturated));
        box[2, 2] = 4095;
        Assert.That(GaussFit.FitBox(box, Round).Status, Is.EqualTo(FitStatus.Converged));
        Assert.That(GaussFit.FitBox(box, Round, new() { Saturation = 4095 }).Status, Is.EqualTo(FitStatus.Saturated));
    }
}
