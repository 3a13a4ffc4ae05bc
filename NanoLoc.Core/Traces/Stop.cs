namespace NanoLoc;

/// <summary>
/// The rule that ends a trace. It is asked before every step. Rules combine with <c>|</c> (either) and <c>&amp;</c> (both).
/// For a rule of your own, use <see cref="When"/> or override <see cref="IsMet"/>; it is called from several threads.
/// </summary>
public abstract class Stop
{
    /// <summary>Stops once either rule is met.</summary>
    public static Stop operator |(Stop first, Stop second) => new CombinedStop(first, second, both: false);

    /// <summary>Stops once both rules are met.</summary>
    public static Stop operator &(Stop first, Stop second) => new CombinedStop(first, second, both: true);

    /// <summary>Stops at this many photons or more.</summary>
    public static Stop Photons(long count) => new LimitStop(StopMetric.Photons, Require.NotNegative(count, "photons"));

    /// <summary>Stops after this many steps.</summary>
    public static Stop Steps(int count) => new LimitStop(StopMetric.Steps, Require.NotNegative(count, "steps"));

    /// <summary>Stops after the step that reaches this much dwell.</summary>
    public static Stop Time(double time) => new LimitStop(StopMetric.Time, Require.NotNegative(time, "time"));

    /// <summary>Stops once the belief's std is at most this many nm.</summary>
    public static Stop Std(double std) => new LimitStop(StopMetric.Std, Require.Positive(std, "std"));

    /// <summary>
    /// Stops once the predicate holds. In a stack the trace object is used again, so the predicate must not keep it.
    /// </summary>
    public static Stop When(Func<SimulatedTrace, bool> predicate) => new PredicateStop(predicate);

    /// <summary>Whether the trace ends here.</summary>
    public abstract bool IsMet(SimulatedTrace trace);

    private sealed class PredicateStop(Func<SimulatedTrace, bool> predicate) : Stop
    {
        public override bool IsMet(SimulatedTrace trace) => predicate(trace);
    }
}

internal enum StopMetric
{
    Photons,
    Steps,
    Time,
    Std,
}

internal sealed class LimitStop(StopMetric metric, double limit) : Stop
{
    public StopMetric Metric => metric;

    public double Limit => limit;

    public override bool IsMet(SimulatedTrace trace) => IsMet(trace.Photons, trace.Steps, trace.Time, trace.Std);

    public bool IsMet(long photons, int steps, double time, double std) => metric switch
    {
        StopMetric.Photons => photons >= limit,
        StopMetric.Steps => steps >= limit,

        // Ten dwells of 0.1 add up to just under 1.
        StopMetric.Time => time >= limit * (1 - 1e-10),
        _ => std <= limit,
    };
}

internal sealed class CombinedStop(Stop first, Stop second, bool both) : Stop
{
    public Stop First => first;

    public Stop Second => second;

    public bool Both => both;

    public override bool IsMet(SimulatedTrace trace) =>
        both ? first.IsMet(trace) && second.IsMet(trace) : first.IsMet(trace) || second.IsMet(trace);
}
