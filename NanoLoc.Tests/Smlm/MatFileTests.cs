using System.Numerics;
using NanoLoc.Smlm;

namespace NanoLoc.Tests;

internal sealed class MatFileTests
{
    private static readonly Level5Builder Mat = new();

    [Test]
    public void BothVersionsOfMatlabsOwnFilesGiveTheSameValues(
        [Values("array", "cell", "complex", "empty_cells", "empty_struct_arrays", "logical", "simple", "string", "struct",
            "char_unicode")] string name)
    {
        var (old, current) = (Variables(Outside.Data($"mat-v7/{name}.mat")), Variables(Outside.Data($"mat-v7.3/{name}.mat")));
        Assert.That(old.Keys, Is.Not.Empty.And.EquivalentTo(current.Keys));
        foreach (var key in old.Keys)
            Assert.That(old[key], Is.EqualTo(current[key]), key);
    }

    [Test]
    public void ValuesAreThoseThatMatlabSaved([Values("mat-v7", "mat-v7.3")] string folder)
    {
        object? Read(string file, string variable) => Variables(Outside.Data($"{folder}/{file}.mat"))[variable];
        Assert.That(Read("array", "a2x2"), Is.EqualTo(new double[,] { { 1, 3 }, { 4, 2 } }));
        Assert.That(Read("simple", "int16"), Is.TypeOf<short>().And.EqualTo(1));
        Assert.That(Read("string", "accented_string"), Is.EqualTo("thé qüîck browñ fòx"));
        Assert.That(((Complex[,])Read("complex", "imaginary")!)[0, 2], Is.EqualTo(new Complex(1, 1)));
    }

    [Test]
    public void EveryPublicFileIsReadAndComesBackFromOurWriter([Values("mat-v7", "mat-v7.3")] string folder)
    {
        using var scratch = new Scratch();
        foreach (var path in Directory.GetFiles(Outside.Data(folder)))
        {
            List<string> unreadable = [];
            var variables = Variables(path, unreadable);
            using (var stream = File.Create(scratch["a.mat"]))
                Mat73Writer.Write(stream, "all", MatMetadata.ToMat(variables, (_, _) => { }), default);
            Assert.That(MetadataValues.AreEqual(Variables(scratch["a.mat"])["all"], variables), path);
            Assert.That(unreadable,
                path.Contains("datetime", StringComparison.Ordinal) ? Is.Not.Empty.And.All.Contains("object") : Is.Empty, path);
        }
    }

    [Test]
    public void NestingBeyondTheLimitSpoilsOnlyItsField()
    {
        using var scratch = new Scratch();
        var deep = Enumerable.Range(0, 200).Aggregate(Mat.Doubles(1), (inner, _) => Mat.Cell(inner));
        File.WriteAllBytes(
            scratch["a.mat"], Mat.File(Mat.Struct("SMD", ("Deep", deep), ("X", Mat.Doubles(1)), ("Y", Mat.Doubles(2)))));
        var file = SmldFile.Load(scratch["a.mat"], new() { Unit = LengthUnit.Microns });
        file.Data.Holds("y", 2);
        Assert.That(file.Warnings, Has.One.Contains("limit of 32 levels"));
    }

    [Test]
    public void AClaimedSizeIsNeitherAllocatedNorAllowedPastTheLimit([Values(200_000_000, 999_999_992)] int count)
    {
        using var scratch = new Scratch();
        byte[] claim = [.. BitConverter.GetBytes(2), .. BitConverter.GetBytes(count)];
        var variable = Mat.Array(6, [count, 1], "SMD", claim);
        BitConverter.GetBytes(count + variable.Length - 8).CopyTo(variable, 4);
        Samples.Replace(scratch["a.mat"], Mat.File(Mat.Compressed(variable)));
        var before = GC.GetAllocatedBytesForCurrentThread();
        Assert.That(Samples.Refusal(scratch["a.mat"]), Does.Contain(count > 5e8 ? "limit of 4 GiB" : "cut off"));
        Assert.That(GC.GetAllocatedBytesForCurrentThread() - before, Is.LessThan(5_000_000));
    }

    [Test]
    public void AFileCutAnywhereIsRefused([Values] bool isCompressed)
    {
        using var scratch = new Scratch();
        var whole = Seed(Mat, isCompressed);
        for (var length = 0; length < whole.Length; length += 7)
        {
            Samples.Replace(scratch["a.mat"], whole[..length]);
            Assert.That(
                Samples.Refusal(scratch["a.mat"]), Does.StartWith(scratch["a.mat"]).And.Match("cut off|empty|no variables"));
        }
    }

    [Test]
    public void DamageToCompressedDataNeverGivesOtherNumbers()
    {
        using var scratch = new Scratch();
        var whole = Seed(Mat, isCompressed: true);
        for (var at = MatFile.HeaderSize; at < whole.Length; at++)
        {
            Samples.Replace(scratch["a.mat"], [.. whole[..at], (byte)(whole[at] ^ 4), .. whole[(at + 1)..]]);
            Samples.TryLoad(scratch["a.mat"])?.Holds("x", 0.1, 0.2, 0.3);
        }
    }

    [Test]
    public void RandomDamageIsReadOrRefusedCleanly([Values] bool isBigEndian, [Values] bool isCompressed)
    {
        using var scratch = new Scratch();
        var (random, builder, refused) = (new Random(1), new Level5Builder(isBigEndian), 0);
        byte[] extremes = [0, 1, 2, 4, 8, 14, 15, 0x7F, 0x80, 0xFF];
        const int Rounds = 400;
        for (var round = 0; round < Rounds; round++)
        {
            // Damage comes before compression, or the checksum would stop nearly all of it.
            var variable = Seed(builder, isCompressed: false)[MatFile.HeaderSize..];
            for (var hits = random.Next(1, 6); hits > 0; hits--)
                variable[random.Next(variable.Length)] = hits % 2 == 0 ? random.GetItems(extremes, 1)[0] : (byte)random.Next(256);
            Samples.Replace(scratch["a.mat"], builder.File(isCompressed ? builder.Compressed(variable) : variable));
            if (Samples.TryLoad(scratch["a.mat"]) is not { } data)
                refused++;
            else if (round % 20 == 0)
                Assert.That(data.Through(scratch, ".mat"), Has.Count.EqualTo(data.Count));
        }

        Assert.That(refused, Is.InRange(Rounds / 10, Rounds * 9 / 10), "the damage reaches both outcomes");
    }

    private static byte[] Seed(Level5Builder mat, bool isCompressed)
    {
        var smd = mat.Struct("SMD",
            ("X", mat.Doubles(1.5, 2.5, 3.5)), ("Y", mat.Narrow(4, 5, 6)), ("Z", mat.Doubles()),
            ("FrameNum", mat.Narrow(1, 1, 2)), ("X_SE", mat.Complex([1, 0, 1], [0, 1, 0])),
            ("PixelSize", mat.Doubles(0.1)), ("XSize", mat.Narrow(8)), ("YSize", mat.Narrow(8)),
            ("IndSMD", mat.Cell(mat.Doubles(1), mat.Text("two"), mat.Cell())),
            ("Setup", mat.Struct("", ("Name", mat.Text("Zoë")))));
        return mat.File(isCompressed ? mat.Compressed(smd) : smd);
    }

    private static Dictionary<string, object?> Variables(string path, List<string>? unreadable = null)
    {
        using var file = MatFile.Open(path);
        return file.Variables.ToDictionary(variable => variable.Name, variable => MatMetadata.FromMat(
            file.Read(variable.Name), variable.Name, (place, reason) =>
                (unreadable ?? throw new FormatException(place + reason)).Add(reason)));
    }
}
