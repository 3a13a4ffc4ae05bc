using System.Runtime.CompilerServices;

namespace NanoLoc;

public abstract partial class Beam
{
    /// <summary>
    /// Fringes with a dark line through the centre: <c>zero + (1 - zero) sin²(π d / (2 fwhm))</c>, where d is the offset
    /// along the wave. The period is twice the fwhm.
    /// </summary>
    /// <param name="angle">The wave's direction in the x-y plane, in radians from +x to +y.</param>
    /// <param name="tilt">The wave's angle out of that plane, in radians toward +z.</param>
    /// <param name="zero">The intensity on a dark line, from 0 to 1.</param>
    public static Beam StandingWave(double angle = 0, double tilt = 0, double zero = 0) => new ProfileBeam<StandingWaveProfile>(
        FormattableString.Invariant($"standing-wave(angle={angle} tilt={tilt} zero={zero})"),
        new(Require.Finite(angle, "angle"), Require.Finite(tilt, "tilt"), Require.Between(zero, 0, 1, "zero")));
}

internal readonly struct StandingWaveProfile(double angle, double tilt, double zero) : IBeamProfile
{
    // The wave's direction, in periods per fwhm.
    private readonly float alongX = (float)(Math.Cos(angle) * Math.Cos(tilt) / 2);
    private readonly float alongY = (float)(Math.Sin(angle) * Math.Cos(tilt) / 2);
    private readonly float alongZ = (float)(Math.Sin(tilt) / 2);
    private readonly float zero = (float)zero;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T At<T>(T x, T y, T z) where T : struct, ILane<T>
    {
        var periods = T.MulAdd(x, alongX, T.MulAdd(y, alongY, z * alongZ));
        var phase = (periods - T.Floor(periods + 0.5f)) * T.From(Math.PI);

        // The Taylor series of the sine, which is within 6e-8 for a phase up to π/2.
        var square = phase * phase;
        var series = T.MulAdd(T.MulAdd(square, -1f / 39916800, 1f / 362880), square, -1f / 5040);
        var sine = phase * T.MulAdd(T.MulAdd(T.MulAdd(series, square, 1f / 120), square, -1f / 6), square, 1f);
        return T.MulAdd(sine * sine, 1 - zero, zero);
    }
}
