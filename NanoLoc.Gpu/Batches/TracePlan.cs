namespace NanoLoc.Gpu;

/// <summary>A built-in policy and stop, as the tables that <see cref="TraceKernel"/> follows.</summary>
internal sealed class TracePlan : IDisposable
{
    private readonly DeviceArray<DeviceDesign> designs;
    private readonly DeviceArray<DeviceExposure> exposures;
    private readonly DeviceArray<StopTerm> terms;
    private readonly GridOnDevice grid;
    private readonly PolicyTable table;

    public TracePlan(GridOnDevice grid, PolicyTable table, StopTerm[] stop)
    {
        (this.grid, this.table) = (grid, table);
        (designs, exposures, terms) = (new(grid.Session), new(grid.Session), new(grid.Session));
        List<DeviceDesign> allDesigns = [];
        List<DeviceExposure> allExposures = [];
        foreach (var design in Designs)
        {
            design.MovedBy(table.Center ?? grid.ToPosition(default)).CheckFor(grid.Axes.Dimensions);
            allDesigns.Add(
                new(allExposures.Count, design.Count, (float)design.Radius, design.Until.PhotonCount, (float)design.Until.Dwell));
            var shares = design.TotalShare();
            foreach (var (beam, center, fwhm, power, share) in Enumerable.Range(0, design.Count).Select(k => design[k]))
            {
                var offset = GridOnDevice.ToOffset(center - table.Anchor);
                allExposures.Add(new(grid.Beams.IndexOf(beam), offset, (float)fwhm, (float)power, (float)(share / shares)));
            }
        }

        Stop = new(terms.Upload(stop));
        Policy = table.Rule with
        {
            Designs = designs.Upload([.. allDesigns]),
            Exposures = exposures.Upload([.. allExposures]),
            Center = grid.ToPoint(table.Center ?? 0),
            HasCenter = table.Center is null ? 0 : 1,
            Dimensions = grid.Axes.Dimensions,
        };
    }

    public DevicePolicy Policy { get; }

    public DeviceStop Stop { get; }

    public IReadOnlyList<Design> Designs => table.Designs;

    /// <summary>The most photon sources of any design.</summary>
    public int Sources => 2 * Designs.Max(design => design.Count);

    /// <summary>A stop in postfix order, or null where it is the user's code or has too many limits.</summary>
    public static StopTerm[]? Translate(Stop stop) => stop switch
    {
        LimitStop { Metric: StopMetric.Photons } limit => [new((long)limit.Limit, 0, StopOperation.Photons)],
        LimitStop { Metric: StopMetric.Steps } limit => [new((long)limit.Limit, 0, StopOperation.Steps)],

        // Each dwell is rounded to a float, and ten of 0.1 must still make 1.
        LimitStop { Metric: StopMetric.Time } limit => [new(0, (float)(limit.Limit * (1 - 2e-7)), StopOperation.Time)],
        LimitStop { Metric: StopMetric.Std } limit => [new(0, (float)limit.Limit, StopOperation.Std)],
        CombinedStop both when Translate(both.First) is { } first && Translate(both.Second) is { } second
            && first.Length + second.Length < 2 * DeviceStop.MaxLimits - 1 =>
            [.. first, .. second, new(0, 0, both.Both ? StopOperation.Both : StopOperation.Either)],
        _ => null,
    };

    /// <summary>The design that the device measured.</summary>
    public Design DesignOf(Aim aim)
    {
        var (design, size) = (Designs[aim.Design], aim.Size);
        if (size != 1)
            design = Design.CircularScan(design[0] with { Fwhm = size * design[0].Fwhm }, size * design.Radius, design.Until);

        // The user's centre comes back as it was given, and not as a float.
        var center = table.Center is { } given && aim.Center == Policy.Center ? given : grid.ToPosition(aim.Center);
        return design.MovedBy(center - table.Anchor);
    }

    public void Dispose()
    {
        designs.Dispose();
        exposures.Dispose();
        terms.Dispose();
    }
}
