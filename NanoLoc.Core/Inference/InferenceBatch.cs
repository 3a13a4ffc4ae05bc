namespace NanoLoc;

/// <summary>Recorded traces for a back end to infer from, each from the prior.</summary>
internal sealed record InferenceBatch(
    IInferenceMethod Method, Known Known, IReadOnlyList<IReadOnlyList<Observation>> Traces, CancellationToken Cancellation)
{
    /// <summary>Receives one result for each trace.</summary>
    public InferenceResult[] Results { get; } = new InferenceResult[Traces.Count];
}
