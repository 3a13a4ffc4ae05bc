namespace NanoLoc;

/// <summary>The designs and observations of one trace, in memory that the next trace uses again.</summary>
internal sealed class StepLog
{
    public const int MaxRows = 1 << 24;

    private readonly Growing<Measurement> rows = new();
    private int firstOpenRow;

    public StepLog() => Clear();

    public Growing<Design> Designs { get; } = new();

    public Growing<Observation> Observations { get; } = new();

    /// <summary>The photons and the time after each step, from step 0.</summary>
    public Growing<(long Photons, double Time)> Totals { get; } = new();

    /// <summary>See <see cref="History.Scratch"/>.</summary>
    public Dictionary<IPolicy, object?> Scratch { get; } = [];

    public int Steps => Designs.Count;

    public static ArgumentException TooManyRows() =>
        new($"A trace has reached the limit of {MaxRows} measurements. Can its stop be met?");

    public void Clear()
    {
        rows.Clear();
        Designs.Clear();
        Observations.Clear();
        Totals.Clear();
        Totals.Add((0, 0));
        firstOpenRow = 0;
    }

    public void AddRow(in Measurement row)
    {
        if (rows.Count == MaxRows)
            throw TooManyRows();
        rows.Add(row);
    }

    /// <summary>Ends a step with the rows added since the last one.</summary>
    public Observation EndStep(in Design design)
    {
        var observation = new Observation(rows.From(firstOpenRow));
        var (photons, time) = Totals[Steps];
        firstOpenRow = rows.Count;
        Designs.Add(design);
        Observations.Add(observation);
        Totals.Add((photons + observation.Photons, time + observation.Dwell));
        return observation;
    }
}
