using System.Globalization;
using System.Numerics;
using NanoLoc.Smlm;

namespace NanoLoc.Tests;

internal sealed class SmiteTests
{
    private static readonly Level5Builder Mat = new();
    private static readonly (string, byte[])[] Positions = [("X", Mat.Doubles(1, 10.5)), ("Y", Mat.Doubles(2, 4))];

    [Test]
    public void PixelsBecomeMicronsInEveryFormOfLevel5([Values] bool isBigEndian, [Values] bool isCompressed, [Values] bool is3D)
    {
        var mat = new Level5Builder(isBigEndian);
        var smd = mat.Struct("CustomSMD",
            ("X", mat.Doubles(1, 10.5)), ("Y", mat.Narrow(2, 300)), ("Z", is3D ? mat.Doubles(-0.2, 0.3) : mat.Doubles()),
            ("X_SE", mat.Doubles(0.1, 0.2)), ("ConnectID", mat.Doubles()), ("FrameNum", mat.Narrow(1, 4)),
                ("NDims", mat.Narrow(2)),
            ("PixelSize", mat.Doubles(0.2)), ("XSize", mat.Narrow(16)), ("YSize", mat.Narrow(320)), ("NFrames", mat.Narrow(9)));
        var file = Load(mat.File(mat.Struct("SMF", ("Data", mat.Text("x"))), isCompressed ? mat.Compressed(smd) : smd));
        file.Data.Holds("x", 0.1, 2);
        file.Data.Holds("y", 0.3, 59.9);
        file.Data.Holds("sd_x", 0.02, 0.04);
        file.Data.Holds("id", 1, 2);
        Assert.That(file.Data.Columns.GetValueOrDefault("z"), is3D ? Is.EqualTo([-0.2, 0.3]) : Is.Null);
        Assert.That((file.Data.Camera.ToString(), file.Data.FrameCount), Is.EqualTo(("16 x 320 pixels of 200 nm", 9)));
        Assert.That(file.Warnings, Is.Empty);
    }

    [Test]
    public void WithoutAPixelSizeTheUserDecidesOrIsWarned()
    {
        var bytes = Mat.File(Mat.Struct("SMD", [.. Positions, ("PixelSize", Mat.Doubles())]));
        Load(bytes).Data.Holds("x", 0.05, 1);
        Load(bytes, new() { PixelSizeNm = 200 }).Data.Holds("x", 0.1, 2);
        Load(bytes, new() { Unit = LengthUnit.Nanometers }).Data.Holds("x", 0.001, 0.0105);
        Assert.That(Load(bytes).Warnings, Has.One.Contains("100 nm"));
        Assert.That(Load(bytes, new() { PixelSizeNm = 200 }).Warnings, Is.Empty);
    }

    [Test]
    public void ComplexAndUndecodableFieldsOnlyWarn()
    {
        var file = Load(Mat.File(Mat.Struct("SMD",
        [
            ("Graph", Mat.Array(5, [2, 2], "")), .. Positions, ("X_SE", Mat.Complex([0.5f, 0], [0, 3])),
                ("PixelSize", Mat.Doubles(1)),
        ])));
        Assert.That(file.Data.Values("sd_x"), Is.EqualTo([0.5, double.NaN]));
        Assert.That(file.Warnings, Has.One.Contains("SMD.Graph was left out").And.One.Contains("complex in 1 of 2"));
    }

    [Test]
    public void AmongSeveralDatasetsTheUserNamesOne()
    {
        var bytes = Mat.File(Mat.Struct("red", Positions), Mat.Struct("green", ("X", Mat.Doubles(3)), ("Y", Mat.Doubles(3))));
        Assert.That(() => Load(bytes), Throws.TypeOf<InvalidDataException>().With.Message.Contains("(red, green)"));
        Assert.That(() =>
            Load(bytes, new() { Variable = "blue" }), Throws.TypeOf<InvalidDataException>().With.Message.Contains("'red'"));
        Assert.That(Load(bytes, new() { Variable = "green" }).Data, Has.Count.EqualTo(1));
    }

    [Test]
    public void PositionsOfUnequalLengthAreRefused() => Assert.That(
        () => Load(Mat.File(Mat.Struct("SMD", [.. Positions, ("Z", Mat.Doubles(1))]))),
        Throws.TypeOf<InvalidDataException>().With.Message.Contains("SMD.Z has 1 values, and X has 2"));

    [Test]
    public void FieldsForEachRowFollowFiltersAndMergesIntoTheSavedFile()
    {
        using var scratch = new Scratch();
        var data = Load(Mat.File(Mat.Struct("SMD",
        [
            .. Positions, ("Score", Mat.Doubles(7, 8)), ("IndSMD", Mat.Cell(Mat.Doubles(1), Mat.Doubles(2, 3))),
            ("DriftX", Mat.Doubles(0.1, 0.2)),
        ]))).Data;
        var back = Smld.Merge([data.Filter(e => e["Score"] > 7), data]).Through(scratch, ".mat");
        back.Holds("Score", 8, 7, 8);
        Assert.That(
            new[] { back["IndSMD"].GetValue(0), back["IndSMD"].GetValue(1) }, Is.EqualTo((object[])[(double[])[2, 3], 1.0]));
        Assert.That(back.Metadata["DriftX"], Is.EqualTo([0.1, 0.2]));
    }

    [Test]
    public void PythonReadsEveryKindOfValueThatWeSave()
    {
        using var scratch = new Scratch();
        var data = Samples.Fits().WithMetadata("drift", new double[,] { { 1, 2, 3 }, { 4, 5, 6 } }).WithMetadata("flag", true)
            .WithMetadata("phase", new Complex(1, 2))
                .WithMetadata("setup", new Dictionary<string, object> { ["laser power"] = 5 })
            .WithMetadata("cells", Enumerable.Range(0, 3000).Select(i => (object)(double)i).ToArray());
        SmldFile.Save(data, scratch["a.mat"]);
        var printed = Outside.Python("h5py", """
            file = h5py.File(sys.argv[1])
            smd = file["SMD"]
            print(file.userblock_size, file.id.get_create_plist().get_version()[0], smd.attrs["MATLAB_class"].decode())
            print(sorted(name.tobytes().decode() for name in smd.attrs["MATLAB_fields"]) == sorted(smd))
            print(smd["X"][:].round(9).tolist(), smd["Z"][0, 0], smd["FrameNum"].dtype, smd["cluster"][:].tolist())
            print(smd["drift"][:].tolist(), smd["phase"][0, 0])
            print(smd["setup/laser_power"][0, 0], smd["PSFSigma"].attrs["MATLAB_empty"])
            print(smd["sample"][:].tobytes().decode("utf-16-le") == "Zo\xeb's cell", smd["flag"].attrs["MATLAB_class"].decode())
            refs = file["#refs#"]
            print(sum(file[ref][0, 0] for ref in smd["cells"][0]), sum(name in refs for name in refs))
            """, scratch["a.mat"]);
        Assert.That(printed.ReplaceLineEndings("\n"), Is.EqualTo("""
            512 0 struct
            True
            [[11.0, 31.0, 305.5]] -0.25 uint32 [[4, -1, 9]]
            [[1.0, 4.0], [2.0, 5.0], [3.0, 6.0]] (1., 2.)
            5.0 1
            True logical
            4498500.0 3000

            """));
    }

    [Test]
    public void MatioReadsWhatWeSave()
    {
        using var scratch = new Scratch();
        var setup = new Dictionary<string, object> { ["dyes"] = (string[])["Cy3B", "Atto655"] };
        SmldFile.Save(Samples.Fits().WithMetadata("setup", setup), scratch["a.mat"]);
        string Dump(string variable) => Outside.Run(Outside.Program("matdump"), "-d", scratch["a.mat"], variable);
        var errors = Dump("SMD.X_SE").Split((char[])[' ', '\n'], StringSplitOptions.RemoveEmptyEntries);
        Assert.That(errors.Select(text => double.Parse(text, CultureInfo.InvariantCulture)), Is.EqualTo([0.1, 0.2, 0.3]));
        Assert.That(Dump("SMD"), Does.Contain("Class Type: Structure").And.Contain("Atto655"));
    }

    [Test]
    public void ChunkedAndCompressedVectorsAreReadAsMatlabWritesThem()
    {
        using var scratch = new Scratch();
        Outside.Python("h5py, numpy", """
            with h5py.File(sys.argv[1], "w", userblock_size=512) as file:
                smd = file.create_group("SMD")
                smd.attrs["MATLAB_class"] = numpy.bytes_("struct")
                for name, kind in ("X", "<f8"), ("Y", ">f4"):
                    values = numpy.arange(100000, dtype=kind)[None]
                    field = smd.create_dataset(name, data=values, chunks=(1, 7001), compression="gzip")
                    field.attrs["MATLAB_class"] = numpy.bytes_("double")
            with open(sys.argv[1], "r+b") as file:
                file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
            """, scratch["a.mat"]);
        var data = SmldFile.Load(scratch["a.mat"], new() { Unit = LengthUnit.Microns }).Data;
        Assert.That((data.Count, data.Count(e => e.X == e.Index && e.Y == e.Index)), Is.EqualTo((100_000, 100_000)));
    }

    [TestCase("SMD_DNA-Origami_MPI.mat", 2619, 30134.8301)]
    [TestCase("SMD_Sim_8mer.mat", 167, 29.6832076)]
    public void RealFilesInNanometresGetNoHalfPixel(string name, int count, double meanX)
    {
        var data = SmldFile.Load(Outside.Data($"smite/{name}"), new() { Unit = LengthUnit.Nanometers }).Data;
        Assert.That((data.Count, data.Is3D), Is.EqualTo((count, false)));
        Assert.That(1000 * data["x"].Average(), Is.EqualTo(meanX).Within(1e-4).Percent);
    }

    private static SmldFile Load(byte[] bytes, LoadOptions? options = null)
    {
        using var scratch = new Scratch();
        File.WriteAllBytes(scratch["a.mat"], bytes);
        return SmldFile.Load(scratch["a.mat"], options);
    }
}
