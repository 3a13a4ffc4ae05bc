using CsCheck;
using NanoLoc.Smlm;

namespace NanoLoc.Tests;

internal sealed class CameraTests
{
    [Test]
    public void SquarePixelsHaveEdgesFromZeroAndCentresBetweenThem()
    {
        var camera = new IdealCamera(512, 512, 0.1);
        var (x, y) = camera.PixelCenters();
        Assert.That((camera.EdgesX.Count, camera.EdgesX[0], x.Length), Is.EqualTo((513, 0.0, 512)));
        Assert.That(new[] { x[0], y[0], camera.EdgesY[^1] }, Is.EqualTo([0.05, 0.05, 51.2]).Within(1e-12));
    }

    [TestCase(512, 0.12)]
    [TestCase(256, 0.15)]
    public void RectangularPixelsKeepTheirAxesApart(int height, double sizeY)
    {
        var camera = new IdealCamera(512, height, (0.1, sizeY));
        Assert.That((camera.Width, camera.Height, camera.PixelSize), Is.EqualTo((512, height, (0.1, sizeY))));
        Assert.That(camera.PixelCenters().Y[0], Is.EqualTo(sizeY / 2));
    }

    [Test]
    public void IrregularEdgesGiveCentresAndPixels()
    {
        var camera = new IdealCamera([0, 1, 3, 7], [2, 2.5]);
        Assert.That(camera.PixelSize, Is.Null);
        Assert.That(camera.PixelCenters().X, Is.EqualTo([0.5, 2, 5]));
        Assert.That(camera.PixelAt(3, 2), Is.EqualTo((3, 1)));
        Assert.That(new[] { camera.PixelAt(7, 2), camera.PixelAt(1, 1.9), camera.PixelAt(double.NaN, 2) }, Is.All.Null);
    }

    [Test]
    public void ConversionsPutTheFirstCentreAtOne()
    {
        var (x, y) = Pixels.ToPhysical(10.5, 15.5, 0.1);
        var (px, py) = Pixels.FromPhysical(1.05, 1.55, 0.1);
        Assert.That(new[] { x, y, px, py }, Is.EqualTo([1, 1.5, 11, 16]).Within(1e-12));
        Assert.That(Pixels.FromPhysical(0.05, 0.05, 0.1), Is.EqualTo((1.0, 1.0)));
        Assert.That(Pixels.IndexOf(0.05, 0.05, 0.1), Is.EqualTo((1, 1)));
    }

    [Test]
    public void ConversionsKeepSinglePrecision()
    {
        Assert.That(Pixels.ToPhysical(1f, 2f, 0.1f), Is.EqualTo((0.05f, 0.15f)));
        Assert.That(Pixels.Edges(2, 0.1f), Is.EqualTo([0, 0.1f, 0.2f]));
        Assert.That(new IdealCamera(512, 256, (0.1f, 0.15f)).EdgesY[1], Is.EqualTo((double)0.15f));
    }

    [Test]
    public void EveryEdgeBelongsToThePixelAfterIt()
    {
        for (var edge = 0; edge < 512; edge++)
        {
            Assert.That(Pixels.IndexOf(edge / 10.0, edge * 0.1, 0.1), Is.EqualTo((edge + 1, edge + 1)));
            Assert.That(Samples.Camera.PixelAt(edge / 10.0, edge * 0.1), Is.EqualTo((edge + 1, edge + 1)));
        }
    }

    [Test]
    public void ConversionsInvertEachOther() => Gen.Select(Gen.Double[-10, 4000], Gen.Double[0.01, 2]).ForAll(200, drawn =>
    {
        var (pixel, size) = drawn;
        var (x, y) = Pixels.ToPhysical(pixel, pixel, size);
        Assert.That(Pixels.FromPhysical(x, y, size).X, Is.EqualTo(pixel).Within(1e-9));
    });

    [Test]
    public void ScmosMapsAreIndexedByRowAndColumnAndCopied()
    {
        var noise = new float[,] { { 1, 2, 3 }, { 4, 5, 6 } };
        var camera = new ScmosCamera(new IdealCamera(3, 2, 0.1), noise, offset: 100);
        noise[1, 0] = 0;
        Assert.That(new[] { camera.ReadNoise[1, 0], camera.Offset[1, 2], camera.Gain[0, 0] }, Is.EqualTo([4, 100, 1]));
    }

    [Test]
    public void ImpossibleCamerasAreRefused()
    {
        var geometry = new IdealCamera(3, 2, 0.1);
        Assert.That(() => new IdealCamera(0, 5, 0.1), Throws.ArgumentException.With.Message.Contains("not 0"));
        Assert.That(() => new IdealCamera(5, 5, double.NaN), Throws.ArgumentException.With.Message.Contains("pixel size"));
        Assert.That(() => new IdealCamera([0, 1, 1], [0, 1]), Throws.ArgumentException.With.Message.Contains("index 2"));
        Assert.That(() => new ScmosCamera(geometry, new float[3, 2]), Throws.ArgumentException.With.Message.Contains("3 rows"));
        Assert.That(() =>
            new ScmosCamera(geometry, 1, gain: new double[2, 3]), Throws.ArgumentException.With.Message.Contains("[0, 0]"));
    }
}
