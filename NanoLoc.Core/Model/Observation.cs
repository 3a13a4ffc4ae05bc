namespace NanoLoc;

/// <summary>What one step gave: the photons and dwell of each exposure.</summary>
public readonly struct Observation
{
    private readonly ReadOnlyMemory<Measurement> rows;

    /// <summary>An observation from recorded measurements.</summary>
    public Observation(params IEnumerable<Measurement> measurements) : this(new ReadOnlyMemory<Measurement>([.. measurements]))
    {
        foreach (ref readonly var row in Measurements)
            row.Check();
    }

    internal Observation(ReadOnlyMemory<Measurement> rows)
    {
        this.rows = rows;
        foreach (ref readonly var row in rows.Span)
        {
            Photons += row.Photons;
            Dwell += row.Dwell;
        }
    }

    /// <summary>A row for each exposure in the design's order, or for each photon of a circular scan.</summary>
    public ReadOnlySpan<Measurement> Measurements => rows.Span;

    /// <summary>The photons of all exposures.</summary>
    public long Photons { get; }

    /// <summary>The dwell of all exposures.</summary>
    public double Dwell { get; }
}
