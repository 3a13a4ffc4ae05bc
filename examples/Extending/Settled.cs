using NanoLoc;

namespace Extending;

/// <summary>A stop rule: the estimate has moved less than a distance, in nm, over the last few steps.</summary>
internal sealed class Settled(double distance, int steps) : Stop
{
    public override bool IsMet(SimulatedTrace trace) =>
        trace.Steps >= steps && (trace.Estimate.Position - trace[trace.Steps - steps].Estimate.Position).Length < distance;
}
