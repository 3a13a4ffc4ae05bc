using System.Runtime.CompilerServices;

namespace NanoLoc;

internal static class Bessel
{
    /// <summary>exp(-z) I0(z) for z ≥ 0, to a relative 6e-7 (Abramowitz and Stegun 9.8.1 and 9.8.2).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T ScaledI0<T>(T z) where T : struct, ILane<T>
    {
        const float Seam = 3.75f;
        var near = T.Min(z, Seam);
        var t = near * near * (1 / (Seam * Seam));
        var low = T.MulAdd(t, 0.0045813f, 0.0360768f);
        low = T.MulAdd(T.MulAdd(T.MulAdd(low, t, 0.2659732f), t, 1.2067492f), t, 3.0899424f);
        low = T.MulAdd(T.MulAdd(low, t, 3.5156229f), t, 1f);

        var u = Seam / T.Max(z, Seam);
        var high = T.MulAdd(T.MulAdd(u, 0.00392377f, -0.01647633f), u, 0.02635537f);
        high = T.MulAdd(T.MulAdd(T.MulAdd(high, u, -0.02057706f), u, 0.00916281f), u, -0.00157565f);
        high = T.MulAdd(T.MulAdd(T.MulAdd(high, u, 0.00225319f), u, 0.01328592f), u, 0.39894228f);
        return T.IfLess(z, Seam, low * T.Exp(-near), high * T.Sqrt(u * (1 / Seam)));
    }
}
