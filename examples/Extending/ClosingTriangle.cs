using NanoLoc;

namespace Extending;

/// <summary>A policy: one exposure a step, on the corners of a triangle that closes in as the belief narrows.</summary>
internal sealed class ClosingTriangle(Beam beam, double fwhm) : IPolicy
{
    public Design Next(History history)
    {
        var (sin, cos) = Math.SinCos(history.Steps * Math.Tau / 3);
        var radius = 10 + history.Belief.Std;
        var center = history.Belief.Estimate.Position + (radius * cos, radius * sin);
        return new Design(new Exposure(beam, center, fwhm), Until.Photons(1));
    }
}
