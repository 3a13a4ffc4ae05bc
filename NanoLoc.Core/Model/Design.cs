namespace NanoLoc;

/// <summary>
/// What one step measures: exposures that alternate much faster than photons arrive, or a beam that runs round a circle,
/// and the rule that ends it. Only the constructor from a list allocates; <see cref="MovedBy"/> reuses that list.
/// </summary>
public readonly struct Design
{
    /// <summary>The most exposures in one design.</summary>
    internal const int MaxExposures = 4096;

    private readonly Exposure single;
    private readonly Exposure[]? several;

    /// <summary>A design of one exposure.</summary>
    public Design(Exposure exposure, Until until) : this(exposure.Checked(), null, 0, until)
    {
    }

    /// <summary>A design of up to 4096 alternating exposures.</summary>
    public Design(IEnumerable<Exposure> exposures, Until until)
        : this(default, [.. exposures.Take(MaxExposures + 1).Select(exposure => exposure.Checked())], 0, until)
    {
        Require.Between(Count, 1, MaxExposures, "The number of exposures");
        foreach (var exposure in several!)
            Require.SameDimensions(several[0].Center.Dimensions, "The first exposure", exposure.Center.Dimensions, "another");
    }

    private Design(Exposure single, Exposure[]? several, double radius, Until until)
    {
        if (until == default)
            throw new ArgumentException("A design must end: pass Until.Photons or Until.Time.");
        (this.single, this.several, Radius, Until) = (single, several, radius, until);
    }

    /// <summary>The number of exposures; 1 for a circular scan.</summary>
    public int Count => several?.Length ?? (single.Beam is null ? 0 : 1);

    /// <summary>The radius of a circular scan, in nm; otherwise 0.</summary>
    public double Radius { get; }

    /// <summary>The rule that ends the design.</summary>
    public Until Until { get; }

    /// <summary>Where a design from a list has been moved to. It is kept in the unused single exposure.</summary>
    internal Position Shift => single.Center;

    /// <summary>An exposure. For a circular scan, its centre is the circle's.</summary>
    public Exposure this[int index] =>
        (uint)index >= Count ? throw new ArgumentOutOfRangeException(nameof(index))
        : several is null ? single
        : several[index] with { Center = several[index].Center + Shift };

    /// <summary>A beam that runs round a circle in the x-y plane. Each photon comes with the beam's angle.</summary>
    /// <param name="exposure">The beam, at the circle's centre.</param>
    /// <param name="radius">The circle's radius, in nm.</param>
    /// <param name="until">The rule that ends the scan.</param>
    public static Design CircularScan(Exposure exposure, double radius, Until until) =>
        new(exposure.Checked(), null, Require.Positive(radius, "radius"), until);

    /// <summary>The same design with every exposure moved by <paramref name="offset"/>, in nm.</summary>
    public Design MovedBy(Position offset) =>
        new(single with { Center = single.Center + offset.Checked("offset") }, several, Radius, Until);

    /// <summary>Refuses a design that cannot measure an emitter of these dimensions.</summary>
    internal void CheckFor(int dimensions)
    {
        if (Count == 0)
            throw new ArgumentException("The policy gave a design without exposures.");
        Require.SameDimensions(this[0].Center.Dimensions, "The policy's design", dimensions, "the emitter");
    }

    /// <summary>The sum of the exposures' shares.</summary>
    internal double TotalShare()
    {
        if (several is null)
            return single.Share;
        var total = 0.0;
        foreach (var exposure in several)
            total += exposure.Share;
        return total;
    }
}
