namespace NanoLoc;

/// <summary>A run of consecutive traces for a back end, and the places where it leaves what they give.</summary>
/// <param name="Experiment">What to simulate.</param>
/// <param name="Seed">The seed.</param>
/// <param name="FirstTrace">The index of the first trace.</param>
/// <param name="Results">Receives one result for each trace. Its length is the number of traces.</param>
/// <param name="Sums">Has every trace added to it by the time that the batch is done.</param>
internal sealed record TraceBatch(Experiment Experiment, long Seed, long FirstTrace, Memory<TraceResult> Results, StackSums Sums)
{
    /// <summary>Sees each whole trace, in any order and on any thread. The trace may be used again afterwards.</summary>
    public Action<SimulatedTrace>? OnTrace { get; init; }

    /// <summary>Is told how many of this batch's traces are done.</summary>
    public IProgress<long>? Progress { get; init; }

    public CancellationToken Cancellation { get; init; }

    /// <summary>Takes in a finished trace. Each thread has its own sums, added to <see cref="Sums"/> at the end.</summary>
    public void Collect(SimulatedTrace trace, StackSums sums)
    {
        var result = new TraceResult(trace.Index, trace.Param, trace[^1], trace.Belief.Caveats);
        Results.Span[(int)(trace.Index - FirstTrace)] = result;
        sums.Add(trace.MetricsSpan, trace.Param.Position);
        OnTrace?.Invoke(trace);
    }
}
