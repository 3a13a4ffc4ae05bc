namespace NanoLoc;

/// <summary>
/// Where batches of work run: on the CPU's vector units (<see cref="CpuBackend"/>), or on a device of NanoLoc.Gpu.
/// </summary>
public interface IInferenceBackend : IDisposable
{
    /// <summary>The name that <c>--backend</c> takes, such as <c>cpu</c> or <c>cuda</c>.</summary>
    string Name { get; }

    /// <summary>The hardware in use, for people to read.</summary>
    string Description { get; }

    /// <summary>Draws an exact Poisson count for each rate.</summary>
    /// <param name="rates">Expected counts, from 0 to 1e7.</param>
    /// <param name="counts">Receives one count for each rate.</param>
    /// <param name="seed">The seed.</param>
    /// <param name="firstIndex">
    /// The index of the first draw. A draw depends on its rate, the seed and its index alone, so a batch can be split.
    /// </param>
    void SamplePoisson(ReadOnlySpan<float> rates, Span<int> counts, long seed, long firstIndex = 0);

    /// <summary>Fits each box of a batch, and writes <see cref="FitRecord.Length"/> floats for each.</summary>
    internal void FitBoxes(in FitBatch batch, Span<float> records);

    /// <summary>The back end that would run an experiment, made ready for it: this one, unless it passes work on.</summary>
    internal IInferenceBackend For(Experiment experiment) => this;

    /// <summary>Simulates one trace, the same one as in a batch, and keeps all of it.</summary>
    internal SimulatedTrace RunTrace(Experiment experiment, long seed, long index, CancellationToken cancellation);

    /// <summary>Simulates a run of whole traces.</summary>
    internal void RunTraces(TraceBatch batch);

    /// <summary>Updates a batch of beliefs with recorded observations.</summary>
    internal void Infer(InferenceBatch batch);
}
