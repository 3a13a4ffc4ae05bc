using System.Runtime.CompilerServices;

namespace NanoLoc;

public abstract partial class Beam
{
    internal const double DefaultAspect = 2;

    /// <summary><c>e u exp(-u)</c>, with <c>u = 4 ln2 r² / fwhm²</c>: dark at its centre, and 1 on its ring.</summary>
    public static Beam Donut { get; } = new DonutBeam("donut", new DonutProfile(zero: 0, aspect: 1));

    /// <summary>A donut mixed with a Gaussian, so that its centre is lit: <c>((1 - zero) e u + zero) exp(-u)</c>.</summary>
    /// <param name="zero">The intensity at the centre, from 0 to 1.</param>
    public static Beam ImperfectDonut(double zero) =>
        new DonutBeam(FormattableString.Invariant($"donut(zero={zero})"), new DonutProfile(zero, aspect: 1));

    /// <summary>A dark spot with light on all sides, as a top-hat phase plate makes it: a donut stretched along z.</summary>
    /// <param name="aspect">The axial fwhm over the lateral one, from 1 to 100.</param>
    /// <param name="zero">The intensity at the centre, as in <see cref="ImperfectDonut"/>.</param>
    public static Beam Donut3D(double aspect = DefaultAspect, double zero = 0) =>
        new DonutBeam(FormattableString.Invariant($"donut-3d(aspect={aspect} zero={zero})"), new DonutProfile(zero, aspect));
}

internal readonly struct DonutProfile(double zero, double aspect) : IBeamProfile
{
    public float Zero { get; } = (float)Require.Between(zero, 0, 1, "zero");

    /// <summary>The lateral fwhm over the axial one.</summary>
    public float Squeeze { get; } = (float)(1 / Require.Between(aspect, 1, 100, "aspect"));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T At<T>(T x, T y, T z) where T : struct, ILane<T>
    {
        // Vector lanes hold exp(-u) at 1e-30, so u must not grow without end beside it.
        var u = T.Min(GaussianProfile.Exponent(x, y, z * Squeeze), 700f);
        return T.MulAdd(T.From(Math.E) * (1 - Zero), u, Zero) * T.Exp(-u);
    }

    /// <summary>A bound on the intensity between two distances from the centre.</summary>
    public T Max<T>(T nearest, T farthest) where T : struct, ILane<T>
    {
        // The profile rises to one peak, at u = 1 - zero / (e (1 - zero)), and falls after it.
        var peak = T.Sqrt(T.Max(0f, 1f - Zero / (T.From(Math.E) * (1 - Zero))) / T.From(GaussianProfile.Ln16));
        return At<T>(T.Min(T.Max(peak, Squeeze * nearest), farthest), 0f, 0f);
    }
}

internal sealed class DonutBeam(string name, DonutProfile profile) : ProfileBeam<DonutProfile>(name, profile)
{
    public override double MaxIntensity(double nearest, double farthest, double fwhm) =>
        Profile.Max<LaneDouble>(nearest / fwhm, farthest / fwhm).Value;
}
