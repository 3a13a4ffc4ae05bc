using System.Runtime.InteropServices;

namespace NanoLoc;

/// <summary>All that a policy may see: past designs, past observations and the belief. The truth is not in it.</summary>
public readonly struct History
{
    private readonly StepLog log;
    private readonly int start;

    internal History(StepLog log, Belief belief, int start = 0) => (this.log, Belief, this.start) = (log, belief, start);

    /// <summary>The belief after the last observation.</summary>
    public Belief Belief { get; }

    /// <summary>The number of steps so far.</summary>
    public int Steps => log.Steps - start;

    /// <summary>The photons so far.</summary>
    public long Photons => log.Totals[log.Steps].Photons - log.Totals[start].Photons;

    /// <summary>The dwell so far.</summary>
    public double Time => log.Totals[log.Steps].Time - log.Totals[start].Time;

    /// <summary>The designs so far, oldest first.</summary>
    public ReadOnlySpan<Design> Designs => log.Designs.Span[start..];

    /// <summary>What each design gave.</summary>
    public ReadOnlySpan<Observation> Observations => log.Observations.Span[start..];

    /// <summary>The history without its first <paramref name="steps"/> steps.</summary>
    internal History Skip(int steps) => new(log, Belief, start + steps);

    /// <summary>Memory that a built-in policy keeps between steps. It holds what the trace before left in it.</summary>
    internal TState Scratch<TState>(IPolicy owner) where TState : class, new() =>
        (TState)(CollectionsMarshal.GetValueRefOrAddDefault(log.Scratch, owner, out _) ??= new TState());
}
