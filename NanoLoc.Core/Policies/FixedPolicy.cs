namespace NanoLoc;

/// <summary>The same design at every step.</summary>
/// <param name="design">The design.</param>
public sealed class FixedPolicy(Design design) : IPolicy
{
    /// <summary>One beam at several positions, with the same dwell at each.</summary>
    /// <param name="beam">The beam's shape.</param>
    /// <param name="fwhm">The beam's width, in nm.</param>
    /// <param name="positions">The beam's centres, in nm.</param>
    /// <param name="until">The rule that ends each step.</param>
    /// <param name="power">The factor on the emitter's brightness.</param>
    public FixedPolicy(Beam beam, double fwhm, IEnumerable<Position> positions, Until until, double power = 1)
        : this(new Design(positions.Select(center => new Exposure(beam, center, fwhm, power)), until))
    {
    }

    /// <inheritdoc/>
    public string Name => "fixed";

    /// <summary>The design of every step.</summary>
    public Design Design => design;

    /// <inheritdoc/>
    public Design Next(History history) => design;
}
