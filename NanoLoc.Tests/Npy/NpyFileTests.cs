using System.Text;
using CsCheck;
using NanoLoc.Smlm;

namespace NanoLoc.Tests;

internal sealed class NpyFileTests
{
    private const string Header = "{'descr': '<u2', 'fortran_order': False, 'shape': (4, 2, 3), }\n";

    [Test]
    public void ReadsWhatNumPyWrites()
    {
        using var scratch = new Scratch();
        Outside.Python("numpy", """
            for n, t in enumerate('u1 i1 u2 i2 u4 i4 u8 i8 f2 f4 f8'.split()):
                for e, end in enumerate('<>'):
                    for order in 'CF':
                        a = (numpy.arange(4100 * 3 * 7) % 101 - (0 if t[0] == 'u' else 50)).reshape(4100, 3, 7)
                        with open(f'{sys.argv[1]}/{t}-{e}{order}.npy', 'wb') as f:
                            numpy.lib.format.write_array(f, a.astype(end + t, order=order), version=(n % 3 + 1, 0))
            """, scratch.Folder);

        var paths = Directory.GetFiles(scratch.Folder);
        Assert.That(paths, Has.Length.EqualTo(44));
        foreach (var path in paths)
        {
            using var file = NpyFile.Open(path);
            var shift = Path.GetFileName(path)[0] == 'u' ? 0 : 50;
            var values = new float[4090 * 21];
            file.Read(5, values);
            Assert.That(file.ShapeText, Is.EqualTo("(4100, 3, 7)"));
            var expected = Enumerable.Range(5 * 21, values.Length).Select(i => (float)(i % 101 - shift));
            Assert.That(values.SequenceEqual(expected), path);
        }
    }

    [TestCase("<u2", "<c8", "'<c8', not integers or floats")]
    [TestCase("'<u2'", "[('x', '<f4')]", "a record type")]
    [TestCase("(4, 2, 3)", "()", "a single number")]
    [TestCase("(4, 2, 3)", "(5, 2, 3)", "cut off")]
    [TestCase("(4, 2, 3)", "(999999999999999999, 2, 3)", "cut off")]
    [TestCase("(4, 2, 3)", "(4, 4294967296, 4294967296)", "must hold 1 to")]
    [TestCase("(4, 2, 3)", "(4, -2, 3)", "damaged")]
    public void RefusesABadHeader(string good, string bad, string cause)
    {
        using var scratch = new Scratch();
        File.WriteAllBytes(scratch["a.npy"], Bytes(Header.Replace(good, bad, StringComparison.Ordinal)));
        Assert.That(() => NpyFile.Open(scratch["a.npy"]),
            Throws.TypeOf<InvalidDataException>().With.Message.Contains(cause).And.Message.Contains("a.npy"));
    }

    [Test]
    public void ACutOffFileCanGiveItsWholeItems()
    {
        using var scratch = new Scratch();
        File.WriteAllBytes(scratch["a.npy"], Bytes(Header)[..^1]);
        using var file = NpyFile.Open(scratch["a.npy"], allowCutOff: true);
        Assert.That((file.Count, file.Shape[0]), Is.EqualTo((3, 4)));
    }

    [Test]
    public void ADamagedFileIsReadOrRefused()
    {
        using var scratch = new Scratch();
        var good = Bytes(Header);
        Gen.Select(Gen.Int[0, good.Length - 1], Gen.Byte, Gen.Int[0, 2 * good.Length]).Sample((at, value, length) =>
        {
            var bytes = good.ToArray();
            bytes[at] = value;
            File.WriteAllBytes(scratch["a.npy"], bytes[..Math.Min(length, bytes.Length)]);
            try
            {
                using var file = NpyFile.Open(scratch["a.npy"]);
                return file.ReadAll().Length <= 48;
            }
            catch (InvalidDataException error)
            {
                return error.Message.StartsWith(scratch["a.npy"], StringComparison.Ordinal);
            }
        }, seed: "0000000000aa", iter: 1000, threads: 1);
    }

    private static byte[] Bytes(string header) =>
        [0x93, .. "NUMPY"u8, 1, 0, (byte)header.Length, 0, .. Encoding.ASCII.GetBytes(header), .. new byte[48]];
}
