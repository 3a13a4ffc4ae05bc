using NanoLoc;

namespace Extending;

/// <summary>A beam: a dark spot in even light. Unlike a donut, it does not turn dark again far out.</summary>
internal sealed class LorentzianDip : Beam
{
    public override double Intensity(Position offset, double fwhm) => 1 - 1 / (1 + Math.Pow(2 * offset.Length / fwhm, 2));
}
