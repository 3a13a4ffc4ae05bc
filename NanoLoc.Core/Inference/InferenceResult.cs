namespace NanoLoc;

/// <summary>What inference made of one trace's observations.</summary>
public readonly record struct InferenceResult
{
    internal InferenceResult(Belief belief, IReadOnlyList<Observation> observations)
    {
        (Estimate, Covariance, Caveats) = (belief.Estimate, belief.Covariance, belief.Caveats);
        Steps = observations.Count;
        Photons = observations.Sum(observation => observation.Photons);
        Time = observations.Sum(observation => observation.Dwell);
    }

    /// <inheritdoc cref="Belief.Estimate"/>
    public Param Estimate { get; }

    /// <inheritdoc cref="Belief.Covariance"/>
    public Covariance Covariance { get; }

    /// <inheritdoc cref="Belief.Std"/>
    public double Std => Covariance.Std;

    /// <inheritdoc cref="Belief.Caveats"/>
    public Caveats Caveats { get; }

    /// <summary>The caveats in words.</summary>
    public IReadOnlyList<string> Warnings => Caveats.Messages();

    /// <summary>The number of observations.</summary>
    public int Steps { get; }

    /// <summary>The photons of all observations.</summary>
    public long Photons { get; }

    /// <summary>The dwell of all observations.</summary>
    public double Time { get; }
}
