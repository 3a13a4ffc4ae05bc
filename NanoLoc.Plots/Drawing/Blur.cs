using System.Numerics;

namespace NanoLoc.Plots;

/// <summary>Smooths histograms.</summary>
internal static class Blur
{
    /// <summary>
    /// Convolves an image, stored row by row, with a Gaussian whose widths are in pixels. What passes the edge is lost.
    /// </summary>
    public static float[] Gaussian(float[] image, int columns, double sigmaX, double sigmaY)
    {
        var (across, both) = (new float[image.Length], new float[image.Length]);
        foreach (var (shift, weight) in Kernel(sigmaX, columns))
        {
            for (var start = 0; start < image.Length; start += columns)
                AddShifted(image.AsSpan(start, columns), across.AsSpan(start, columns), shift, weight);
        }

        foreach (var (shift, weight) in Kernel(sigmaY, image.Length / columns))
            AddShifted(across, both, shift * columns, weight);
        return both;
    }

    private static IEnumerable<(int Shift, float Weight)> Kernel(double sigma, int length)
    {
        var reach = (int)Math.Ceiling(3.5 * sigma);
        var taps = Enumerable.Range(-reach, 2 * reach + 1)
            .Select(i => (Shift: i, Weight: i == 0 ? 1 : Math.Exp(-0.5 * i * i / (sigma * sigma))));
        var total = taps.Sum(tap => tap.Weight);
        return taps.Where(tap => Math.Abs(tap.Shift) < length).Select(tap => (tap.Shift, (float)(tap.Weight / total)));
    }

    private static void AddShifted(ReadOnlySpan<float> source, Span<float> target, int shift, float weight)
    {
        source = source.Slice(Math.Max(-shift, 0), source.Length - Math.Abs(shift));
        target = target[Math.Max(shift, 0)..];
        var i = 0;
        for (; i <= source.Length - Vector<float>.Count; i += Vector<float>.Count)
            (new Vector<float>(target[i..]) + weight * new Vector<float>(source[i..])).CopyTo(target[i..]);
        for (; i < source.Length; i++)
            target[i] += weight * source[i];
    }
}
