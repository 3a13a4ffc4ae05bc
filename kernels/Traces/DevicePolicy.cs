using ILGPU;

namespace NanoLoc.Gpu;

internal enum PolicyKind
{
    /// <summary>One design that stays where it is.</summary>
    Resting,
    Minsted,
    Iterative,
    Orbital,
}

/// <summary>An <see cref="Exposure"/> about the centre of its design. The shares of a design add up to 1.</summary>
internal readonly record struct DeviceExposure(int Beam, Point Offset, float Fwhm, float Power, float Share);

/// <summary>A <see cref="Design"/>: a run of exposures, its radius, and its <see cref="Until"/>.</summary>
internal readonly record struct DeviceDesign(int First, int Count, float Radius, int Photons, float Dwell);

/// <summary>
/// What a policy chose for a step: one of its designs, moved to a centre, with its fwhm and radius times a size.
/// </summary>
internal readonly record struct Aim(int Design, Point Center, float Size);

/// <summary>A built-in policy: a table of designs, and a rule that goes from one <see cref="Aim"/> to the next.</summary>
internal struct DevicePolicy
{
    public PolicyKind Kind;
    public ArrayView<DeviceDesign> Designs;
    public ArrayView<DeviceExposure> Exposures;

    /// <summary>The first centre, where <see cref="HasCenter"/> is 1.</summary>
    public Point Center;

    public int HasCenter, Dimensions;

    /// <summary>How far a photon moves a circle: in radii for MINSTED, and in nm for orbital tracking.</summary>
    public float Reach;

    public float Shrink, LeastSize;

    public readonly Aim First(Point estimate) => new(0, HasCenter == 1 ? Center : estimate, 1f);

    public readonly Aim After(in StepState step, Point estimate)
    {
        var aim = step.Aim;
        if (Kind == PolicyKind.Resting)
            return aim;
        if (Kind == PolicyKind.Iterative)
            return new(Math.Min(aim.Design + 1, Designs.IntLength - 1), estimate, 1f);

        // On a line, the circle's centre stays on it.
        var directions = step.Directions with { Y = Dimensions > 1 ? step.Directions.Y : 0f };
        var move = Kind == PolicyKind.Orbital
            ? new Point(Orbit(directions.X, step.Photons), Orbit(directions.Y, step.Photons), 0f)
            : Reach * aim.Size * Designs[0].Radius * directions;
        var size = Kind == PolicyKind.Orbital ? 1f : Minsted.FwhmAfter<LaneFloat>(aim.Size, Shrink, LeastSize).Value;
        return new(0, aim.Center + move, size);
    }

    private readonly float Orbit(float directions, int photons) =>
        OrbitalTracking.Move<LaneFloat>(directions, (float)photons, Reach).Value;
}
