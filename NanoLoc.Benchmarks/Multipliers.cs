namespace NanoLoc.Benchmarks;

/// <summary>The processor's arithmetic limit: independent fused multiply-adds on the widest lane, and nothing else.</summary>
internal static class Multipliers
{
    public static float Run(long count) => Simd.Use512 ? Multiply<Lane512>(count) : Multiply<LaneNative>(count);

    private static float Multiply<T>(long count) where T : struct, ILane<T>, IVectorLane<T>
    {
        T a = 0f, b = 1f, c = 2f, d = 3f, e = 4f, f = 5f, g = 6f, h = 7f, half = 0.5f;
        for (var left = count / (8 * T.Count); left > 0; left--)
        {
            (a, b) = (T.MulAdd(a, half, half), T.MulAdd(b, half, half));
            (c, d) = (T.MulAdd(c, half, half), T.MulAdd(d, half, half));
            (e, f) = (T.MulAdd(e, half, half), T.MulAdd(f, half, half));
            (g, h) = (T.MulAdd(g, half, half), T.MulAdd(h, half, half));
        }

        return T.Sum(a + b + c + d + e + f + g + h);
    }
}
