namespace NanoLoc;

/// <summary>
/// Runs the traces of an experiment one after another, in the same memory. <see cref="Run"/> does a whole trace;
/// a back end that updates many beliefs at once calls its parts.
/// </summary>
internal sealed class TraceRunner
{
    private readonly Experiment experiment;
    private readonly PhotonSampler sampler;
    private Belief? belief;

    public TraceRunner(Experiment experiment, long seed)
    {
        this.experiment = experiment;
        Trace = new SimulatedTrace(experiment.Policy, experiment.Method, seed);
        sampler = new PhotonSampler(Trace.Log);
    }

    public SimulatedTrace Trace { get; }

    public SimulatedTrace Run(long index, CancellationToken cancellation)
    {
        var truth = experiment.Emitter.Draw(experiment.Method, Trace.Seed, index);
        belief = Belief.Start(experiment.Method, new Known(truth.Alpha, truth.Noise), belief);
        Trace.Begin(index, truth, belief);
        while (TryMeasure(out var observation))
        {
            cancellation.ThrowIfCancellationRequested();
            belief.Update(observation);
            Record();
        }

        return Trace;
    }

    /// <summary>Asks the policy and draws the next observation. False once the stop is met.</summary>
    public bool TryMeasure(out Observation observation)
    {
        observation = default;
        if (experiment.Stop.IsMet(Trace))
            return false;
        if (Trace.Steps == experiment.MaxSteps)
            throw experiment.NeverStops(Trace);

        var design = experiment.Policy.Next(new History(Trace.Log, Trace.Belief));
        var random = new Philox(Trace.Seed, Trace.Index, (uint)Trace.Steps + 1);
        observation = sampler.Observe(design, Trace.Param, ref random);
        return true;
    }

    /// <summary>Records the step, once the belief has taken in its observation.</summary>
    public void Record() => Trace.Record(Trace.BackgroundPhotons + sampler.BackgroundPhotons, sampler.Sbr);
}
