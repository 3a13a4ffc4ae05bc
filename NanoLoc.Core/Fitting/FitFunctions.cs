using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace NanoLoc;

/// <summary>The special functions of the box fit, free of branches on the data.</summary>
internal static class FitFunctions<T> where T : struct, ILane<T>
{
    /// <summary>
    /// The upper tail of the normal distribution at u ≥ 0, over exp(-u²/2). The tail's error is below 1e-7
    /// (Abramowitz and Stegun 26.2.17).
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static T ScaledTail(T u)
    {
        var t = 1f / T.MulAdd(u, 0.2316419f, 1f);
        var p = T.MulAdd(t, 0.530702715f, -0.726576014f);
        p = T.MulAdd(p, t, 0.710706871f);
        p = T.MulAdd(p, t, -0.142248368f);
        return t * T.MulAdd(p, t, 0.127414796f);
    }

    /// <summary>
    /// ln P(count | mean) - ln P(count | count). Formed from one ratio, whose rounding then cancels even at large counts.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static T LogRatio(T count, T mean)
    {
        var ratio = T.Max(count / mean, 1e-20f);
        return mean * T.MulAdd(-ratio, T.Log(ratio), ratio - 1f);
    }

    /// <summary>
    /// 1 / (2π P(count | count)²), which Stirling's series gives as count + 1/6 + 1/(72 count) - ... The relative error
    /// is below 2e-5 at zero and from one up, and below 3% in between.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static T Stirling(T count) =>
        T.Min(T.MulAdd(count, 1.26f, 0.5f / MathF.PI), count + 1f / 6 + 0.01477865f / (count + 0.5795936f));

    /// <summary>The chance that chi-squared with these degrees of freedom exceeds 2x, by its finite series.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static T ChiSquaredTail(int degrees, T x)
    {
        x = T.Max(x, 1e-10f);
        var inverse = 1f / x;
        T series = 0f;
        for (var twice = 2 + (degrees & 1); twice <= degrees; twice += 2)
        {
            var factor = 0.5f * twice * inverse;
            series = T.MulAdd(series, factor, factor);
        }

        T half = 0.5f * degrees;
        var logRatio = LogRatio(half, x);
        var tail = series * T.Exp(logRatio) / T.Sqrt(2 * MathF.PI * Stirling(half));
        if ((degrees & 1) == 1)
            tail = T.MulAdd(2f * T.Exp(-x), ScaledTail(T.Sqrt(x + x)), tail);

        // Far from the mean, the series overflows or its factor underflows.
        return T.IfLess(logRatio, -60f, T.IfLess(x, half, 1f, 0f), T.Min(tail, 1f));
    }
}
