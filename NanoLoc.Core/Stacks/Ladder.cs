namespace NanoLoc;

/// <summary>The steps or photon counts at which curves have a point: every one up to 1024, and then 64 to the octave.</summary>
internal static class Ladder
{
    private const int DenseBits = 10, Dense = 1 << DenseBits;
    private const int RungBits = 6, Rungs = 1 << RungBits;

    public static long Value(int index) =>
        index <= Dense ? index : (long)(Rungs + (index - Dense) % Rungs) << (DenseBits - RungBits + (index - Dense) / Rungs);

    /// <summary>The index of the first point at or above <paramref name="value"/>.</summary>
    public static int IndexAtLeast(long value)
    {
        if (value <= Dense)
            return (int)value;
        var octave = (int)long.Log2(value - 1);
        return Dense + (octave - DenseBits) * Rungs + (int)((value - 1) >> (octave - RungBits)) - Rungs + 1;
    }
}
