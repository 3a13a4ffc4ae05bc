using System.Runtime.CompilerServices;

namespace NanoLoc;

public abstract partial class Beam
{
    /// <summary><c>e u</c>, with <c>u = 4 ln2 r² / fwhm²</c>: the zero of <see cref="Donut"/>, rising without end.</summary>
    public static Beam Quadratic { get; } = new QuadraticBeam();
}

internal readonly struct QuadraticProfile : IBeamProfile
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T At<T>(T x, T y, T z) where T : struct, ILane<T> => T.From(Math.E) * GaussianProfile.Exponent(x, y, z);
}

internal sealed class QuadraticBeam() : ProfileBeam<QuadraticProfile>("quadratic", default)
{
    public override double MaxIntensity(double nearest, double farthest, double fwhm) =>
        Profile.At<LaneDouble>(farthest / fwhm, 0f, 0f).Value;
}
