namespace NanoLoc.Gpu;

/// <summary>A policy that a device can follow.</summary>
/// <param name="Rule">The kind of policy, and its constants.</param>
/// <param name="Center">The first centre, or null for the belief's estimate.</param>
/// <param name="Designs">Its designs, about the <see cref="Anchor"/>.</param>
internal sealed record PolicyTable(DevicePolicy Rule, Position? Center, params IReadOnlyList<Design> Designs)
{
    /// <summary>The point of each design that is moved to a step's centre.</summary>
    public Position Anchor { get; init; } = 0;

    /// <summary>The table, or null for a policy that must run on the host.</summary>
    public static PolicyTable? Of(IPolicy policy) => policy switch
    {
        FixedPolicy { Design: { Count: > 0 } design } => new(default, design[0].Center, design) { Anchor = design[0].Center },
        Minflux { Pattern: var pattern } => new(default, pattern.Center, pattern.AboutOrigin),
        Rastmin { Pattern: var pattern } => new(default, pattern.Center, pattern.AboutOrigin),
        IterativeMinflux iterative => new(new() { Kind = PolicyKind.Iterative }, iterative.Center, iterative.Stages),
        OrbitalTracking orbital =>
            new(new() { Kind = PolicyKind.Orbital, Reach = (float)orbital.Reach }, orbital.Center, orbital.AboutOrigin),
        Minsted minsted => new(
            new()
            {
                Kind = PolicyKind.Minsted,
                Reach = (float)minsted.StepFraction,
                Shrink = (float)minsted.Shrink,
                LeastSize = (float)(minsted.FwhmMin / minsted.FwhmMax),
            },
            minsted.Center,
            Minsted.Scan(0, minsted.FwhmMax)),
        _ => null,
    };
}
