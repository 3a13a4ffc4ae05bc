using System.Runtime.CompilerServices;

namespace NanoLoc;

/// <summary>A Gaussian on a circle, as in MINSTED, in the form of products of one factor for each axis.</summary>
/// <remarks>
/// A Gaussian is such a product. Its mean over the circle equals its mean over 12 equally spaced angles, to 3e-7 of the peak
/// while the radius is at most 0.6 fwhm. Those angles are the mirror images of 15°, 45° and 75° in both axes, and the four
/// images of one angle sum to a single product. So the mean costs three multiplications a cell.
/// </remarks>
internal static class ScanFactors
{
    public const int Angles = 12;

    private const float MaxRadius = 0.6f;

    /// <summary>
    /// Past this many photons at the peak in one dwell, the error of the mean would pass 2e-5 in the log-likelihood.
    /// </summary>
    private const float MaxExpected = 64;

    /// <summary>
    /// Whether the form holds for a radius in units of the fwhm, and the photons that the dwell expects at the peak.
    /// </summary>
    public static bool Apply(float radius, float expected) => radius > 0 && radius <= MaxRadius && expected <= MaxExpected;
}

/// <summary>The <see cref="ScanFactors"/> at one place of one axis. Lengths are in units of the fwhm.</summary>
/// <param name="Hit">The Gaussian where the beam was at the photon.</param>
/// <param name="First">The mirrored pair of Gaussians at 15°.</param>
/// <param name="Second">That at 45°.</param>
/// <param name="Third">That at 75°.</param>
internal readonly record struct ScanFactors<T>(T Hit, T First, T Second, T Third) where T : struct, ILane<T>
{
    private const float Cos15 = 0.965925826f, Cos45 = 0.707106781f, Cos75 = 0.258819045f;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ScanFactors<T> At(T fromBeam, T fromCenter, float radius, bool isY) => new(
        GaussianProfile.Factor(fromBeam),
        Pair(fromCenter, (isY ? Cos75 : Cos15) * radius),
        Pair(fromCenter, Cos45 * radius),
        Pair(fromCenter, (isY ? Cos15 : Cos75) * radius));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Pair(T offset, T shift) => GaussianProfile.Factor(offset - shift) + GaussianProfile.Factor(offset + shift);
}
