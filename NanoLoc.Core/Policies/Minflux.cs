namespace NanoLoc;

/// <summary>MINFLUX with one pattern that stays where it is.</summary>
/// <param name="center">The pattern's centre, in nm, or null for the belief's estimate at the first step.</param>
/// <param name="fwhm">The beam's width, in nm.</param>
/// <param name="size">The pattern's diameter L, in nm.</param>
/// <param name="until">The rule that ends each step.</param>
/// <param name="pattern">The pattern.</param>
/// <param name="beam">The beam; a donut by default.</param>
/// <param name="power">The factor on the emitter's brightness.</param>
public sealed class Minflux(
    Position? center, double fwhm, double size, Until until, MinfluxPattern pattern = MinfluxPattern.ThreePlusOne,
    Beam? beam = null, double power = 1) : IPolicy
{
    /// <inheritdoc/>
    public string Name => "minflux";

    internal RestingPattern Pattern { get; } = new(center, pattern.Build(beam ?? Beam.Donut, fwhm, size, power, until));

    /// <inheritdoc/>
    public Design Next(History history) => Pattern.Next(history);
}
