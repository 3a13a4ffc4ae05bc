using System.Runtime.InteropServices;
using NanoLoc.GaussMle;

namespace NanoLoc.Tests;

/// <summary>Runs a test with the name of each fit model.</summary>
internal sealed class EachModelAttribute() : ValueSourceAttribute(typeof(ReferenceFit), nameof(ReferenceFit.Models));

internal static class TestBoxes
{
    /// <summary>
    /// Spots within half a pixel of the box's centre plus a shift in x, with unequal widths, from -400 to 400 nm.
    /// </summary>
    public static SpotParameters[] Spots(int count, int side, double photons, double background, double shift = 0)
    {
        var random = new Random(count + side);
        double Near(double center) => center + random.NextDouble() - 0.5;
        SpotParameters Draw() => new(Near(side / 2.0 + shift), Near(side / 2.0), photons, background)
        {
            SigmaX = 1.15,
            SigmaY = 1.4,
            Z = 800 * Near(0),
        };
        return [.. Enumerable.Range(0, count).Select(_ => Draw())];
    }

    public static float[] Flat(float[,,] boxes) => BoxArrays.Flat<float>(boxes).ToArray();

    public static float[] Box(float[,,] boxes, int index)
    {
        var area = boxes.GetLength(1) * boxes.GetLength(2);
        return BoxArrays.Flat<float>(boxes).Slice(index * area, area).ToArray();
    }

    /// <summary>The fits' bytes, for comparisons in which NaN equals NaN.</summary>
    public static string Bits(params ReadOnlySpan<BoxFit> fits) =>
        Convert.ToBase64String(MemoryMarshal.AsBytes(fits));
}
