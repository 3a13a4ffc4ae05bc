using CsCheck;
using NanoLoc.Smlm;

namespace NanoLoc.Tests;

internal sealed class RoundTripTests
{
    private static readonly string[] Formats = [".mat", ".hdf5", ".csv"];
    private static readonly string[] Lengths = ["x", "y", "z", "sd_x", "sd_y", "sd_z"];

    [Test]
    public void AnyChainOfFormatsKeepsPositionsAndFrames()
    {
        using var scratch = new Scratch();
        var emitter =
            Gen.Select(Gen.Double[-1, 60], Gen.Double[-1, 60], Gen.Double[-2, 2], Gen.Double[0.001, 0.1], Gen.Int[1, 100_000],
            (x, y, z, sd, frame) => new Emitter3DFit<double>(x, y, z, 900, 9, sd, 2 * sd, 3 * sd, 30, 1, frame));
        Gen.Select(emitter.Array[0, 6], Gen.Double[0.05, 0.3], Gen.Bool, Gen.OneOf(Formats).Array[1, 4]).ForAll(
            60, drawn =>
            {
                var (emitters, pixelSize, is3D, chain) = drawn;
                var start = Smld.Create(emitters, new IdealCamera(512, 300, pixelSize));
                start = is3D ? start : start.WithoutColumn("z").WithoutColumn("sd_z");
                var end = chain.Aggregate(start, (data, format) => data.Through(scratch, format));
                Assert.That((end.Count, end.Is3D, end.FrameCount), Is.EqualTo((start.Count, is3D, start.FrameCount)));
                Assert.That(end.Select(e => e.Frame), Is.EqualTo(start.Select(e => e.Frame)));

                // Picasso's single precision resolves 4 pm at 60 µm.
                foreach (var name in start.Count == 0 ? [] : start.Columns.Keys.Intersect(Lengths))
                    Assert.That(end.Values(name), Is.EqualTo(start.Values(name)).Within(2e-5), name);
            });
    }

    [Test]
    public void EveryColumnTheCameraAndTheMetadataSurvive([ValueSource(nameof(Formats))] string format)
    {
        using var scratch = new Scratch();
        var start = Samples.Fits().WithMetadata("drift", new double[,] { { 1, 2 }, { 3, 4.5 } }).WithMetadata("done", true)
            .WithMetadata("setup", new Dictionary<string, object> { ["dyes"] = (object[])["Cy3B", 2.0] })
            .WithColumn("sigma_x", Column.Of([0.1, 0.2, 0.3])).WithColumn("p_value", Column.Of([0.5, 1e-9, 1]));
        var end = start.Through(scratch, format);
        Assert.That(end.Columns.Keys, Is.EqualTo(start.Columns.Keys));
        foreach (var name in start.Columns.Keys)
            end.Holds(name, start.Values(name));
        Assert.That((end.Camera.ToString(), end.FrameCount, end.DatasetCount), Is.EqualTo((start.Camera.ToString(), 10, 3)));
        Assert.That(start.Metadata.Where(entry => !MetadataValues.AreEqual(entry.Value, end.Metadata[entry.Key])), Is.Empty);
    }

    [Test]
    public void TheExtraColumnsOfASingleRowStayColumns([ValueSource(nameof(Formats))] string format)
    {
        using var scratch = new Scratch();
        var end = Samples.Fits().FilterFrames(1).Through(scratch, format);
        end.Holds("cluster", 4);
        Assert.That(end.Metadata.Keys, Is.EquivalentTo(["sample", "exposure_time", "original_file"]));
    }

    [Test]
    public void ExtraColumnsNeverTakeAFormatsOwnNames([ValueSource(nameof(Formats))] string format)
    {
        using var scratch = new Scratch();
        var start = Samples.Dataset(
            ("x", [1, 2]), ("y", [3, 4]), ("Z", [5, 5]), ("lpz", [6, 6]), ("x [nm]", [7, 7]), ("PixelSize", [8, 8]));
        var end = start.Through(scratch, format);
        end.Holds("x", 1, 2);
        Assert.That((end.Is3D, end.Columns.ContainsKey("sd_z")), Is.EqualTo((false, false)));
        Assert.That(end.Columns.Values.Select(column => column[0]), Is.SupersetOf([5.0, 6, 7, 8]));
    }

    [Test]
    public void RectangularPixelsKeepTheirPositions([ValueSource(nameof(Formats))] string format)
    {
        using var scratch = new Scratch();
        var start = new Smld(Samples.Fits().Columns, new IdealCamera(512, 256, (0.1, 0.15)));
        Assert.That(SmldFile.Save(start, scratch["a" + format]), Has.One.Contains("square pixels"));
        SmldFile.Load(scratch["a" + format]).Data.Holds("y", start.Values("y"));
    }

    [Test]
    public void AFileCutOffIsRefused([Values(".mat", ".hdf5")] string format, [Values(0.02, 0.2, 0.99)] double share)
    {
        using var scratch = new Scratch();
        var path = scratch["a" + format];
        SmldFile.Save(Samples.Fits(), path);
        var bytes = File.ReadAllBytes(path);
        File.WriteAllBytes(path, bytes[..(int)(share * bytes.Length)]);
        Assert.That(Samples.Refusal(path), Does.StartWith(path).And.Contain("cut off"));
    }

    [Test]
    public void DamagedHdf5IsReadOrRefusedCleanly([Values(".mat", ".hdf5")] string format)
    {
        using var scratch = new Scratch();
        var (path, random) = (scratch["a" + format], new Random(1));
        SmldFile.Save(Samples.Fits().WithMetadata("dyes", (string[])["Cy3B", "Cy5"]), path);
        var (whole, refused) = (File.ReadAllBytes(path), 0);
        for (var round = 0; round < 60; round++)
        {
            byte[] damaged = [.. whole];
            for (var hit = 0; hit < 8; hit++)
                damaged[random.Next(damaged.Length)] ^= (byte)(1 << random.Next(8));
            Samples.Replace(path, damaged);
            refused += Samples.TryLoad(path) is null ? 1 : 0;
        }

        Assert.That(refused, Is.InRange(1, 59), "the damage reaches both outcomes");
    }

    [Test]
    public void AFailedSaveLeavesTheOldFilesAlone([ValueSource(nameof(Formats))] string format)
    {
        using var scratch = new Scratch();
        var path = scratch.Write("a" + format, "old");
        Assert.That(() =>
            SmldFile.Save(Samples.Fits(), path, new CancellationToken(true)), Throws.InstanceOf<OperationCanceledException>());
        Assert.That(Directory.GetFiles(scratch.Folder).Select(File.ReadAllText), Is.EqualTo(["old"]));
    }

    [Test]
    public void TheFirstVersionOfATablesYamlFileStillLoads()
    {
        var data = SmldFile.Load(Path.Combine(Outside.RepositoryRoot, "NanoLoc.Tests", "Fixtures", "localizations-v1.csv")).Data;
        Assert.That(data.ToString(), Is.EqualTo("1 localizations in 2D; frames: 10, datasets: 2; 64 x 32 pixels of 97.5 nm"));
        Assert.That(data.Metadata["sample"], Is.EqualTo("Zoë's cell"));
    }
}
