using static System.FormattableString;

namespace NanoLoc;

/// <summary>
/// What one exposure gave: a row of a measurement log. A circular scan gives a row for each photon, with the time waited
/// for it, and a row without photons for the time after the last.
/// </summary>
/// <param name="Beam">The beam's shape.</param>
/// <param name="Center">The centre of the beam, or of a scan's circle, in nm.</param>
/// <param name="Fwhm">The beam's width, in nm.</param>
/// <param name="Dwell">The time spent.</param>
/// <param name="Photons">The photons counted.</param>
/// <param name="Power">The factor on the emitter's brightness.</param>
/// <param name="Radius">The radius of a circular scan, in nm; otherwise 0.</param>
/// <param name="Angle">Where on the circle the beam was at the photon, in radians from +x to +y.</param>
public readonly record struct Measurement(
    Beam Beam, Position Center, double Fwhm, double Dwell, int Photons, double Power = 1, double Radius = 0, double Angle = 0)
{
    /// <summary>The longest dwell. A dark emitter without background can make a design wait nearly for ever.</summary>
    internal const double MaxDwell = 1e20;

    /// <summary>Where the beam was when the photons came, in nm.</summary>
    public Position BeamPosition => Radius == 0 ? Center : Center + Position.OnCircle(Radius, Angle);

    internal void Check()
    {
        new Exposure(Beam, Center, Fwhm, Power).Checked();
        Require.Between(Dwell, 0, MaxDwell, "dwell");
        Require.NotNegative(Radius, "radius");
        Require.Finite(Angle, "angle");
        if (Photons < 0)
            throw new ArgumentException(Invariant($"photons must be zero or positive, but is {Photons}."));
    }
}
