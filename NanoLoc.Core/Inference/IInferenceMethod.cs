namespace NanoLoc;

/// <summary>
/// A way to turn observations into a belief. One method serves many traces at once, so it keeps no state of a trace.
/// </summary>
public interface IInferenceMethod
{
    /// <summary>The name in a trace's summary.</summary>
    string Name => GetType().Name;

    /// <summary>The dimensions of the positions that it estimates.</summary>
    int Dimensions { get; }

    /// <summary>Whether it is told the true brightness.</summary>
    bool KnowsAlpha => false;

    /// <summary>Whether it is told the true background.</summary>
    bool KnowsNoise => false;

    /// <summary>The belief of a new trace, before any observation.</summary>
    Belief Start(Known known);
}

/// <summary>A built-in method with a prior that the simulator can draw emitters from.</summary>
internal interface IBayesianMethod : IInferenceMethod
{
    /// <summary>The memory that one belief holds.</summary>
    long BytesPerBelief { get; }

    static ArgumentException NoPrior(IInferenceMethod method) =>
        new($"{method.Name} has no prior to draw emitters from. Give the emitter's parameter, or its own distribution.");

    /// <summary>A draw from the prior. What the method takes as known comes out as alpha 1 and noise 0.</summary>
    Param DrawFromPrior(ref Philox random);
}
