namespace NanoLoc;

/// <summary>A design about the origin that is placed once, at a given centre or on the estimate, and then repeated.</summary>
internal sealed class RestingPattern(Position? center, Design aboutOrigin)
{
    public Position? Center { get; } = center?.Checked("center");

    public Design AboutOrigin => aboutOrigin;

    public Design Next(History history) =>
        history.Steps > 0 ? history.Designs[^1] : aboutOrigin.MovedBy(Center ?? history.Belief.Estimate.Position);
}
