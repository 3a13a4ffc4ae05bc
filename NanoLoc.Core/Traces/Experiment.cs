namespace NanoLoc;

/// <summary>All that defines a simulation but its seed.</summary>
/// <param name="Policy">Chooses the designs.</param>
/// <param name="Method">Turns observations into a belief.</param>
/// <param name="Emitter">The true parameter, or how to draw it for each trace.</param>
/// <param name="Stop">Ends each trace.</param>
public sealed record Experiment(IPolicy Policy, IInferenceMethod Method, ParamSource Emitter, Stop Stop)
{
    /// <summary>
    /// A trace that has not stopped after this many steps is an error. A million by default, and ten million at most.
    /// </summary>
    public int MaxSteps { get; init => field = Require.Between(value, 1, 10_000_000, "max_steps"); } = 1_000_000;

    /// <summary>The error for a trace that has reached <see cref="MaxSteps"/>.</summary>
    internal ArgumentException NeverStops(SimulatedTrace trace) => new(
        $"Trace {trace.Index} has not met its stop after {MaxSteps} steps, with {trace.Photons} photons "
        + FormattableString.Invariant($"and a std of {trace.Std:G3} nm. Loosen the stop, or raise max_steps."));
}
