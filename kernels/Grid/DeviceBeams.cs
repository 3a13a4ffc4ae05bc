using ILGPU;

namespace NanoLoc.Gpu;

internal enum BeamKind
{
    Gaussian,
    Donut,
    Quadratic,
    StandingWave,
    Measured,
}

/// <summary>A built-in beam: its kind, and the profile of that kind.</summary>
internal record struct DeviceBeam(
    BeamKind Kind, DonutProfile Donut = default, StandingWaveProfile Wave = default, ProfileTable Table = default);

/// <summary>The beams of a batch. Offsets and radii are in units of the fwhm.</summary>
internal readonly struct DeviceBeams(ArrayView<DeviceBeam> all, ArrayView<float> tables)
{
    public DeviceBeam this[int index] => all[index];

    public float Intensity(DeviceBeam beam, Point offset) =>
        beam.Kind == BeamKind.Donut ? At(beam.Donut, offset)
        : beam.Kind == BeamKind.Gaussian ? At(default(GaussianProfile), offset)
        : beam.Kind == BeamKind.Quadratic ? At(default(QuadraticProfile), offset)
        : beam.Kind == BeamKind.StandingWave ? At(beam.Wave, offset)
        : beam.Table.At(tables, offset);

    /// <summary>
    /// The mean intensity while the beam runs round a circle; <paramref name="offset"/> is from the circle's centre.
    /// </summary>
    public float CircleMean(DeviceBeam beam, Point offset, float radius)
    {
        if (beam.Kind == BeamKind.Gaussian)
            return At(new GaussianRingProfile(radius), offset);
        var angles = Beam.CircleAngles<LaneFloat>(radius);
        var sum = 0f;
        for (var k = 0; k < angles; k++)
            sum += Intensity(beam, offset - Point.OnCircle(radius, MathF.Tau / angles * k));
        return sum / angles;
    }

    /// <summary><see cref="Beam.MaxIntensity"/> while the beam runs round a circle.</summary>
    public static float MaxOnCircle(DeviceBeam beam, Point offset, float radius)
    {
        var lateral = (offset with { Z = 0f }).Length;
        var nearest = new Point(lateral - radius, 0f, offset.Z);
        var farthest = new Point(lateral + radius, 0f, offset.Z);
        return beam.Kind == BeamKind.Gaussian ? At(default(GaussianProfile), nearest)
            : beam.Kind == BeamKind.Donut ? beam.Donut.Max<LaneFloat>(nearest.Length, farthest.Length).Value
            : beam.Kind == BeamKind.Quadratic ? At(default(QuadraticProfile), farthest)
            : 1f;
    }

    private static float At<TProfile>(TProfile profile, Point offset) where TProfile : struct, IBeamProfile =>
        profile.At<LaneFloat>(offset.X, offset.Y, offset.Z).Value;
}
