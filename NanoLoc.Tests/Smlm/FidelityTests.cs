using NanoLoc.Smlm;

namespace NanoLoc.Tests;

/// <summary>A file gains nothing that the data lacked, and loses nothing in silence.</summary>
internal sealed class FidelityTests
{
    private static readonly string[] Formats = [".mat", ".hdf5", ".csv"];

    private Scratch scratch = null!;

    [SetUp]
    public void MakeFolder() => scratch = new Scratch();

    [TearDown]
    public void DeleteFolder() => scratch.Dispose();

    [Test]
    public void WhatOnlyPicassoNeededDoesNotComeBack()
    {
        var end = Samples.Dataset(("x", [1, 2]), ("y", [3, 4]), ("sigma", [0.1, 0.2])).Through(scratch, ".hdf5");
        Assert.That(end.Columns.Keys, Is.EqualTo(["frame", "x", "y", "sigma"]));
        end.Holds("sigma", 0.1, 0.2);
    }

    [Test]
    public void ALongTableKeepsItsRowsInOrder()
    {
        double[] values = [.. Enumerable.Range(0, 70_001).Select(row => row / 8.0)];
        Assert.That(Samples.Dataset(("x", values), ("y", values)).Through(scratch, ".csv")["y"].SequenceEqual(values));
    }

    [Test]
    public void StandInsThatWereGivenValuesStay()
    {
        var data = Samples.Dataset(("x", [1]), ("y", [3]), ("sigma_x", [0.1]), ("sigma_y", [0.2]), ("sd_x", [0.01]));
        SmldFile.Save(data, scratch["a.hdf5"]);
        File.AppendAllText(scratch["a.yaml"], "---\nStand-in columns: [lpx, lpy, sx, sy]\n");
        Assert.That(SmldFile.Load(scratch["a.hdf5"]).Data.Columns.Keys, Is.EqualTo(data.Columns.Keys.Prepend("frame")));
    }

    [Test]
    public void LeavingOutAnScmosCalibrationIsReported([ValueSource(nameof(Formats))] string format)
    {
        var data = new Smld(Samples.Fits().Columns, new ScmosCamera(Samples.Camera, readNoise: 1.5));
        Assert.That(SmldFile.Save(data, scratch["a" + format]), Has.One.Contains("sCMOS"));
    }

    [Test]
    public void FramesThatSeveralDatasetsShareAreReported([Values(".hdf5", ".csv")] string format)
    {
        Assert.That(SmldFile.Save(Samples.Fits(), scratch["a" + format]), Has.One.Contains("knows no datasets"));
        Assert.That(SmldFile.Save(Samples.Fits().Filter(e => e.Dataset == 2), scratch["b" + format]), Is.Empty);
    }

    [Test]
    public void MetadataBeyondTheYamlLimitsDoesNotCostTheLocalizations([Values(".hdf5", ".csv")] string format)
    {
        var nested = Enumerable.Range(0, 40).Aggregate((object)"core", (inner, _) => new[] { inner });
        var data = Samples.Fits().WithMetadata("image", new byte[2048, 2048]).WithMetadata("nested", nested);
        Assert.That(SmldFile.Save(data, scratch["a" + format]), Has.One.Contains("'image'").And.One.Contains("'nested'"));
        Assert.That(SmldFile.Load(scratch["a" + format]).Data.Metadata, Does.ContainKey("sample"));
    }

    [Test]
    public void OneCameraIsTheSameInEveryFormat()
    {
        var data = new Smld(Samples.Fits().Columns, new IdealCamera(512, 256, 0.0971));
        Assert.That(Smld.Concat(Formats.Select(format => data.Through(scratch, format))), Has.Count.EqualTo(9));
    }

    [Test]
    public void ATableInPixelsTakesThePixelSizeOfItsYamlFile()
    {
        scratch.Write("a.csv.yaml", "Pixelsize: 160\n");
        var path = scratch.Write("a.csv", "x [px],y [px]\n10,20\n");
        SmldFile.Load(path).Data.Holds("x", 1.6);
        SmldFile.Load(path, new() { PixelSizeNm = 100 }).Data.Holds("x", 1.6);
    }

    [Test]
    public void APixelSizeInTheWrongUnitIsReported([Values("0.13", "130000")] string size)
    {
        SmldFile.Save(Samples.Fits(), scratch["a.hdf5"]);
        File.AppendAllText(scratch["a.yaml"], $"---\nPixelsize: {size}\n");
        Assert.That(SmldFile.Load(scratch["a.hdf5"]).Warnings, Has.One.Contains("wrong unit"));
    }

    [Test]
    public void SmiteFindsEachOfItsFields()
    {
        SmldFile.Save(Samples.Fits(), scratch["a.mat"]);
        using var file = MatFile.Open(scratch["a.mat"], default);
        Assert.That(((MatStruct)file.Read("SMD")).Fields, Is.SupersetOf(["ThreshFlag", "DriftX", "FrameRate", "PValue"]));
    }

    [Test]
    public void TheYamlFileOfAnotherHdf5FileIsNeverReplaced()
    {
        SmldFile.Save(Samples.Fits(), scratch["a.hdf5"]);
        File.Move(scratch["a.hdf5"], scratch["a.h5"]);
        Assert.That(Tool.Refusal("convert", scratch["a.h5"], scratch["a.hdf5"]), Does.Contain("a.yaml"));
    }
}
