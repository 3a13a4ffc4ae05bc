namespace NanoLoc.Gpu;

/// <summary>Numbers the beams of a batch, and keeps them on the device.</summary>
internal sealed class BeamTable(Session session) : IDisposable
{
    private readonly Dictionary<(Type, string), int> indices = [];
    private readonly List<DeviceBeam> beams = [];
    private readonly List<float> tables = [];
    private readonly DeviceArray<DeviceBeam> deviceBeams = new(session);
    private readonly DeviceArray<float> deviceTables = new(session);
    private (int Count, DeviceBeams View)? uploaded;

    public DeviceBeams View
    {
        get
        {
            if (uploaded?.Count != beams.Count)
                uploaded = (beams.Count, new(deviceBeams.Upload([.. beams]), deviceTables.Upload([.. tables])));
            return uploaded.Value.View;
        }
    }

    /// <summary>A beam's number. Any thread may ask, between launches.</summary>
    public int IndexOf(Beam beam)
    {
        // A built-in beam's name tells all of it, so a policy may make the same beam anew at every step.
        var key = (beam.GetType(), beam.Name);
        lock (indices)
        {
            if (indices.TryGetValue(key, out var index))
                return index;
            beams.Add(Describe(beam));
            return indices[key] = beams.Count - 1;
        }
    }

    public void Dispose()
    {
        deviceBeams.Dispose();
        deviceTables.Dispose();
    }

    private DeviceBeam Describe(Beam beam) => beam switch
    {
        GaussianBeam => new(BeamKind.Gaussian),
        DonutBeam donut => new(BeamKind.Donut, Donut: donut.Profile),
        QuadraticBeam => new(BeamKind.Quadratic),
        ProfileBeam<StandingWaveProfile> wave => new(BeamKind.StandingWave, Wave: wave.Profile),
        MeasuredBeam measured => new(BeamKind.Measured, Table: Append(measured)),
        _ => throw new DeviceRefusal($"The beam {beam.Name} cannot run on a device, which knows the built-in beams only"),
    };

    private ProfileTable Append(MeasuredBeam beam)
    {
        var (fwhm, axes, values, isRadial) = beam.Table;
        var (start, all) = (tables.Count, axes.Concat([Axis.Of(0), Axis.Of(0)]).Take(3).ToArray());
        tables.AddRange(all.SelectMany(axis => axis.Values.ToArray()).Select(offset => (float)(offset / fwhm)));
        tables.AddRange(values.Select(value => (float)value));
        return new(start, all[0].Count, all[1].Count, all[2].Count, isRadial ? 1 : 0);
    }
}
