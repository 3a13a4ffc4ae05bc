using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using BenchmarkDotNet.Attributes;
using BitMiracle.LibTiff.Classic;
using NanoLoc.GaussMle;
using NanoLoc.Smlm;
using NanoLoc.Tests;
using LibTiffTag = BitMiracle.LibTiff.Classic.TiffTag;

namespace NanoLoc.Benchmarks;

/// <summary>Frames of 256 x 256 with 50 spots of 1000 photons on a background of 10. Times are for one frame.</summary>
internal static class BenchmarkMovie
{
    public const int Frames = 256, Side = 256;

    public static float[,,] Counts() => SimulatedMovie.Render(
        Frames, Side, Side, SimulatedMovie.Scatter(Frames, Side, Side, perFrame: 50, photons: 1000), (_, _) => 10);

    /// <summary>Writes a temporary 16-bit TIFF file, and returns its path.</summary>
    public static string Write(Compression compression)
    {
        var path = Path.Combine(Path.GetTempPath(), $"nanoloc-{Guid.NewGuid():N}.tif");
        using var tiff = Tiff.Open(path, "w");
        foreach (var frame in Counts().Cast<float>().Select(count => (ushort)count).Chunk(Side * Side))
        {
            foreach (var tag in (LibTiffTag[])[LibTiffTag.IMAGEWIDTH, LibTiffTag.IMAGELENGTH, LibTiffTag.ROWSPERSTRIP])
                tiff.SetField(tag, Side);
            tiff.SetField(LibTiffTag.BITSPERSAMPLE, 16);
            tiff.SetField(LibTiffTag.PHOTOMETRIC, Photometric.MINISBLACK);
            tiff.SetField(LibTiffTag.PLANARCONFIG, PlanarConfig.CONTIG);
            tiff.SetField(LibTiffTag.COMPRESSION, compression);
            tiff.WriteEncodedStrip(0, MemoryMarshal.AsBytes(frame.AsSpan()).ToArray(), frame.Length * sizeof(ushort));
            tiff.WriteDirectory();
        }

        return path;
    }
}

/// <summary>Opens and reads a TIFF file from the page cache. LibTiff.NET stops at bytes, and we go on to floats.</summary>
public class MovieReadBenchmarks
{
    private string path = "";

    [Params(Compression.NONE, Compression.ADOBE_DEFLATE, Compression.LZW)]
    public Compression Compression { get; set; }

    [GlobalSetup]
    public void Setup() => path = BenchmarkMovie.Write(Compression);

    [GlobalCleanup]
    public void Cleanup() => File.Delete(path);

    [Benchmark(Baseline = true, OperationsPerInvoke = BenchmarkMovie.Frames)]
    public void LibTiff()
    {
        using var tiff = Tiff.Open(path, "r");
        var bytes = new byte[tiff.StripSize()];
        do
            tiff.ReadEncodedStrip(0, bytes, 0, bytes.Length);
        while (tiff.ReadDirectory());
    }

    [Benchmark(OperationsPerInvoke = BenchmarkMovie.Frames)]
    public void NanoLoc()
    {
        using var movie = Movie.Open(path);
        var counts = new float[movie.Height * movie.Width];
        for (var frame = 0; frame < movie.FrameCount; frame++)
            movie.ReadFrame(frame, counts);
    }
}

/// <summary>The steps from a file to localizations, beside the time of detection's loads alone.</summary>
public class MovieStepBenchmarks
{
    private const int Side = BenchmarkMovie.Side;

    private readonly SpotDetector detector = new(Side, Side, sigma: 1.3f, threshold: 5);
    private readonly AlignedFloats row = new(4 * Side);
    private readonly AlignedFloats frame = new(Side * Side);
    private string path = "";
    private Movie movie = null!;
    private PhotonConverter converter = null!;

    [GlobalSetup]
    public void Setup()
    {
        path = BenchmarkMovie.Write(Compression.NONE);
        movie = Movie.Open(path);
        movie.ReadFrame(0, detector.Frame);
        converter = new PhotonConverter(new CameraResponse(), movie);
    }

    [GlobalCleanup]
    public void Cleanup()
    {
        movie.Dispose();
        File.Delete(path);
    }

    /// <summary>As many vector loads as detection makes, all from the nearest cache, with one addition each.</summary>
    [Benchmark(Baseline = true)]
    public float LoadsAlone() => Simd.Use512 ? Loads<Lane512>() : Loads<LaneNative>();

    [Benchmark]
    public int Detect() => detector.Find().Count;

    [Benchmark]
    public bool ToPhotons() => converter.TryConvert(frame.Span);

    [Benchmark(OperationsPerInvoke = BenchmarkMovie.Frames)]
    public int FileToLocalizations() => Localizer.Localize(path, new(PixelSizeNm: 100) { Threads = 1 }).Localizations.Count;

    /// <summary>
    /// For each vector of pixels, the filter's two passes make 8 aligned loads and 6 shifted ones, the search 3 and 2, and the
    /// noise map 2 and 2.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float Loads<T>() where T : struct, IVectorLane<T>, ILane<T>
    {
        T a = 0f, b = 0f, c = 0f, d = 0f;
        for (var i = 0; i < Side * Side; i += T.Count)
        {
            ref var at = ref row[i % Side];
            a += Four<T>(ref at, 0, T.Count) + Four<T>(ref at, 4 * T.Count, T.Count);
            b += Four<T>(ref at, 8 * T.Count, T.Count) + T.Load(in at, 12 * T.Count);
            c += Four<T>(ref at, 1, T.Count) + Four<T>(ref at, 2, T.Count);
            d += T.Load(in at, 3) + T.Load(in at, 3 + T.Count);
        }

        return T.Sum(a + b + c + d);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Four<T>(ref float at, int start, int step) where T : struct, IVectorLane<T>, ILane<T> =>
        T.Load(in at, start) + T.Load(in at, start + step) + (T.Load(in at, start + 2 * step) + T.Load(in at, start + 3 * step));
}
