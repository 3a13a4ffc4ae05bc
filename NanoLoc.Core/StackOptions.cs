namespace NanoLoc;

/// <summary>How to run a stack. On one back end, only the seed and the first trace change the result.</summary>
public sealed record StackOptions
{
    /// <summary>The seed. A new one is drawn by default, and the stack tells which.</summary>
    public long? Seed { get; init; }

    /// <summary>The index of the first trace, to run a part of a larger stack.</summary>
    public long FirstTrace { get; init; }

    /// <summary>Where to compute; all cores of the CPU by default.</summary>
    public IInferenceBackend? Backend { get; init; }

    /// <summary>Is told how many traces are done.</summary>
    public IProgress<long>? Progress { get; init; }

    /// <summary>
    /// Sees each whole trace as it ends, in any order and from several threads at once.
    /// The trace's memory is used again afterwards, so copy what you keep.
    /// </summary>
    public Action<SimulatedTrace>? OnTrace { get; init; }
}
