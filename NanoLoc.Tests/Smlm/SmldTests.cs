using CsCheck;
using NanoLoc.Smlm;

namespace NanoLoc.Tests;

internal sealed class SmldTests
{
    private static readonly Emitter2DFit<double>[] Pair =
        [new(1.0, 2.0, 1000.0, 10.0, 0.01, 0.01, 50.0, 2.0), new(3.0, 4.0, 1200.0, 12.0, 0.01, 0.03, 60.0, 2.0, Frame: 2)];

    [Test]
    public void FitsHaveDefaultsForTheirCounters()
    {
        var flat = new Emitter2DFit<double>(1.0, 2.0, 1000.0, 10.0, 0.01, 0.01, 50.0, 2.0);
        var deep = new Emitter3DFit<double>(1.0, 2.0, -0.5, 1000.0, 10.0, 0.01, 0.01, 0.02, 50.0, 2.0, Frame: 5, TrackId: 1);
        Assert.That((flat.Frame, flat.Dataset, flat.TrackId, flat.Id), Is.EqualTo((1, 1, 0, 0)));
        Assert.That((deep.Frame, deep.Dataset, deep.TrackId, deep.SdZ), Is.EqualTo((5, 1, 1, 0.02)));
    }

    [Test]
    public void EachKindOfEmitterComesBackFromADataset()
    {
        var plain = new Emitter2D<double>(1.5, 2.3, 1000.0);
        var deep = new Emitter3D<float>(1.5f, 2.3f, -0.5f, 1000f);
        var fit = new Emitter2DFit<float>(1.5f, 2.3f, 1000, 10, 0.01f, 0.02f, 50, 2, Frame: 5, Dataset: 2, TrackId: 3, Id: 42);
        var deepFit = new Emitter3DFit<double>(1.5, 2.3, -0.5, 1000, 10, 0.01, 0.02, 0.03, 50, 2, 5, 1, 2, 42);
        Assert.That(Smld.Create([plain], Samples.Camera)[0].ToEmitter2D<double>(), Is.EqualTo(plain));
        Assert.That(Smld.Create([deep], Samples.Camera)[0].ToEmitter3D<float>(), Is.EqualTo(deep));
        Assert.That(Smld.Create([fit], Samples.Camera)[0].ToEmitter2DFit<float>(), Is.EqualTo(fit));
        Assert.That(Smld.Create([deepFit], Samples.Camera)[0].ToEmitter3DFit<double>(), Is.EqualTo(deepFit));
    }

    [Test]
    public void ADatasetCountsEnumeratesAndCopiesItsMetadata()
    {
        double[] drift = [1, 2];
        var metadata =
            new Dictionary<string, object?> { ["exposure_time"] = 0.1, ["timestamp"] = DateTime.UnixEpoch, ["drift"] = drift };
        var data = Smld.Create(Pair, Samples.Camera, 10, 1, metadata);
        (metadata["exposure_time"], drift[0]) = (0, 0);
        Assert.That((data.Count, data.FrameCount, data.Is3D), Is.EqualTo((2, 10, false)));
        Assert.That(data.Select(e => e.X), Is.EqualTo([1, 3]));
        Assert.That(data.Metadata.Values, Is.EqualTo(new object[] { 0.1, DateTime.UnixEpoch, (double[])[1, 2] }));
        Assert.That(Smld.Create(Pair, Samples.Camera).FrameCount, Is.EqualTo(2), "raised to the highest frame");
    }

    [Test]
    public void PredicatesFilterRows()
    {
        var data = Smld.Create(Pair, Samples.Camera, 10);
        data.Filter(e => e.Photons > 1000).Holds("x", 3);
        data.Filter(e => e.SdX < 0.02 && e.SdY < 0.02).Holds("x", 1);
        data.Filter(e => e.Frame < 10).Holds("x", 1, 3);
        data.Filter(e => e.X is >= 1 and <= 5 && e.Y is >= 1 and <= 3).Holds("x", 1);
    }

    [Test]
    public void FramesAndRegionsIncludeBothEnds()
    {
        var data = Samples.Fits();
        data.FilterFrames(5).Holds("id", 12, 13);
        data.FilterFrames(1, 5).Holds("id", 11, 12, 13);
        data.FilterFrames([1, 3, 7]).Holds("id", 11);
        data.FilterRegion((0, 2), (1, 3)).Holds("id", 11);
        data.FilterRegion((1.05, 3.05), (2, 6)).Holds("id", 11, 12);
        data.FilterRegion((1, 5), (2, 6), (-0.2, 0.125)).Holds("id", 12);
    }

    [Test]
    public void AFilterKeepsExtraColumnsInStepAndLeavesItsInputAlone()
    {
        var data = Samples.Fits();
        var kept = data.Filter(e => e["cluster"] > 0);
        kept.Holds("cluster", 4, 9);
        kept.Holds("id", 11, 13);
        Assert.That(
            (kept.FrameCount, kept.DatasetCount, kept.Metadata["sample"], data.Count), Is.EqualTo((10, 3, "Zoë's cell", 3)));
    }

    [Test]
    public void WhatADatasetLacksIsAnErrorRatherThanAnEmptyResult()
    {
        var data = Samples.Dataset(("x", [1]), ("y", [2]));
        Assert.That(() => data.Filter(e => e.Photons > 0), Throws.ArgumentException.With.Message.Contains("no column 'photons'"));
        Assert.That(() => data.FilterRegion((0, 1), (0, 1), (0, 1)), Throws.ArgumentException.With.Message.Contains("'z'"));
        Assert.That(() => data.FilterRegion((1, 0), (0, 1)), Throws.ArgumentException.With.Message.Contains("is empty"));
    }

    [TestCase("y", new[] { 1.0, 2 }, "has 2 values")]
    [TestCase("y", new[] { double.NaN }, "finite")]
    [TestCase("frame", new[] { 0.0 }, "from 1")]
    [TestCase("id", new[] { 0.5 }, "whole")]
    public void ImpossibleColumnsAreRefused(string name, double[] values, string cause) => Assert.That(
        () => Samples.Dataset(("x", [1]), ("y", [2])).WithColumn(name, Column.Of<double>(values)),
        Throws.ArgumentException.With.Message.Contains(cause));

    [Test]
    public void ConcatKeepsNumbersAndNotesConflicts()
    {
        var (first, second) = (Samples.Fits(), Samples.Fits().WithoutColumn("cluster").WithMetadata("sample", "other"));
        var joined = Smld.Concat(first, second, first);
        joined.Holds("frame", 1, 5, 5, 1, 5, 5, 1, 5, 5);
        Assert.That(joined.Values("cluster")[2..5], Is.EqualTo([9, double.NaN, double.NaN]));
        Assert.That((joined.FrameCount, joined.DatasetCount, joined.Metadata["sample"]), Is.EqualTo((10, 3, "Zoë's cell")));
        Assert.That(joined.Metadata["metadata_conflicts"], Is.EqualTo(
            new Dictionary<string, object> { ["sample"] = (object[])["Zoë's cell", "other", "Zoë's cell"] }));
        Assert.That(Smld.Concat([first]), Is.SameAs(first));
    }

    [Test]
    public void MergeRenumbersByTheDeclaredCountsWithoutChangingItsInputs()
    {
        var part = Samples.Fits();
        var merged = Smld.Merge([part, part, part], adjustFrames: true, adjustDatasets: true);
        merged.Holds("frame", 1, 5, 5, 11, 15, 15, 21, 25, 25);
        merged.Holds("dataset", 1, 1, 2, 4, 4, 5, 7, 7, 8);
        part.Holds("frame", 1, 5, 5);
        Assert.That((merged.FrameCount, merged.DatasetCount, merged.Metadata["merged_from"]), Is.EqualTo((30, 9, 3)));
        Smld.Merge([part, part]).Holds("frame", 1, 5, 5, 1, 5, 5);
        Smld.Merge([part, part], adjustFrames: true).Holds("dataset", 1, 1, 2, 1, 1, 2);
    }

    [Test]
    public void JoiningNeedsOneCameraAndOneDimension()
    {
        var data = Samples.Fits();
        Smld On(Camera camera) => new(data.Columns, camera);
        Assert.That(() => Smld.Concat(), Throws.ArgumentException);
        Assert.That(() =>
            Smld.Concat(data, data.WithoutColumn("z")), Throws.ArgumentException.With.Message.Contains("2D and 3D"));
        Assert.That(() => Smld.Concat(data, On(Samples.Camera)), Throws.ArgumentException.With.Message.Contains("512 x 256"));
        Assert.That(() =>
            Smld.Concat(On(new ScmosCamera(data.Camera, 1)), On(new ScmosCamera(data.Camera, 2))), Throws.ArgumentException);
    }

    [Test]
    public void TablesWithoutACameraCanBeJoined()
    {
        using var scratch = new Scratch();
        var parts = ((string[])["1000,2000", "7050,10"])
            .Select(row => SmldFile.Load(scratch.Write("a.csv", $"x [nm],y [nm]\n{row}")).Data);
        var joined = Smld.Merge(parts, adjustDatasets: true);
        joined.Holds("dataset", 1, 2);
        Assert.That((joined.Camera.IsInferred, joined.Camera.Width), Is.EqualTo((true, 71)));
    }

    [Test]
    public void SplittingAndJoiningKeepsRowsAcrossPages() => Gen.Int[65_530, 140_000].ForAll(4, count =>
    {
        double[] values = [.. Enumerable.Range(0, count).Select(i => (double)i)];
        var data = Samples.Dataset(("x", values), ("y", values));
        var joined = Smld.Concat(data.Filter(e => e.Index < 65_537), data.Filter(e => e.Index >= 65_537));
        Assert.That(joined["y"].SequenceEqual(values));
        Assert.That(joined["x"].Summary, Is.EqualTo((0, (count - 1) / 2.0, count - 1)));
    });
}
