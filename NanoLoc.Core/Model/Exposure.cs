namespace NanoLoc;

/// <summary>One beam at one place.</summary>
/// <param name="Beam">The beam's shape.</param>
/// <param name="Center">The beam's centre, in nm.</param>
/// <param name="Fwhm">The beam's width, in nm.</param>
/// <param name="Power">The factor on the emitter's brightness. The background does not grow with it.</param>
/// <param name="Share">The exposure's share of its design's time, relative to the other exposures' shares.</param>
public readonly record struct Exposure(Beam Beam, Position Center, double Fwhm, double Power = 1, double Share = 1)
{
    internal Exposure Checked()
    {
        if (Beam is null)
            throw new ArgumentException("An exposure needs a beam.");
        Center.Checked("center");
        Require.Positive(Fwhm, "fwhm");
        Require.NotNegative(Power, "power");
        Require.Positive(Share, "share");
        return this;
    }
}
