using NanoLoc.Smlm;

namespace NanoLoc.Tests;

/// <summary>The movie that the tests of the readers write in many forms. No two of its axes are alike.</summary>
internal static class TestPattern
{
    public const int Frames = 6, Height = 37, Width = 53;

    /// <summary>Python that sets <c>m</c> to the pattern, and moves to the folder in its first argument.</summary>
    public const string Python = """
        import os
        os.chdir(sys.argv[1])
        t, y, x = numpy.mgrid[:6, :37, :53]
        m = ((t * 31 + y * y * 7 + x * x * x) % 127).astype('u2')

        """;

    public static int At(int frame, int y, int x) => (frame * 31 + y * y * 7 + x * x * x) % 127;

    /// <summary>Asserts that a file holds the first frames of the pattern, and returns its warnings.</summary>
    public static string Read(string path, int frames = Frames, float scale = 1, int first = 0)
    {
        using var movie = Movie.Open(path);
        Assert.That((movie.FrameCount, movie.Height, movie.Width), Is.EqualTo((frames, Height, Width)), path);
        var counts = new float[Height * Width];
        for (var frame = frames - 1; frame >= 0; frame--)
        {
            movie.ReadFrame(frame, counts);
            var expected = Enumerable.Range(0, counts.Length).Select(i => scale * At(first + frame, i / Width, i % Width));
            Assert.That(counts.SequenceEqual(expected), $"{path}, frame {frame}");
        }

        return string.Join('\n', movie.Warnings);
    }

    public static string Refusal(string path)
    {
        var error = Assert.Throws<InvalidDataException>(() =>
        {
            using var movie = Movie.Open(path);
            movie.Measure();
        });
        Assert.That(error.Message, Does.Contain(Path.GetFileNameWithoutExtension(path)));
        return error.Message;
    }

    public static void Cut(string path, double share) =>
        File.WriteAllBytes(path, File.ReadAllBytes(path)[..(int)(new FileInfo(path).Length * share)]);
}
