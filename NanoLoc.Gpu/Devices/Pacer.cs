namespace NanoLoc.Gpu;

/// <summary>Learns from each launch how much work the next one can do in the target time.</summary>
/// <param name="target">The time to aim at.</param>
/// <param name="first">The work of the first launch, in any unit.</param>
internal sealed class Pacer(TimeSpan target, double first)
{
    private const double MaxGrowth = 4;

    public double Work { get; private set; } = first;

    /// <summary>The number of items of this much work each that fill a launch, from 1 to <paramref name="most"/>.</summary>
    public int Items(double workEach, long most) =>
        (int)Math.Clamp(Work / workEach, 1, Math.Max(1, Math.Min(most, int.MaxValue)));

    public void Observe(double work, TimeSpan elapsed)
    {
        // A small launch is mostly overhead, so it can only show that more is possible.
        var possible = work * Math.Min(MaxGrowth, target.TotalSeconds / Math.Max(elapsed.TotalSeconds, 1e-9));
        Work = elapsed < target / 2 ? Math.Max(Work, possible) : possible;
    }
}
