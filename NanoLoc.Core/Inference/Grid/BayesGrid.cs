namespace NanoLoc;

/// <summary>Exact Bayesian inference on a fixed grid. Every cell is updated at every step, so no mode is ever lost.</summary>
public sealed class BayesGrid : IInferenceMethod, IBayesianMethod
{
    /// <summary>Creates a grid of up to 2^27 cells.</summary>
    /// <param name="x">The values of x, in nm.</param>
    /// <param name="y">The values of y, in nm; null on a line.</param>
    /// <param name="z">The values of z, in nm; null on a line or in the plane.</param>
    /// <param name="alpha">The values of the brightness, or null where it is known.</param>
    /// <param name="noise">The values of the background, or null where it is known.</param>
    /// <param name="prior">The prior; uniform by default.</param>
    public BayesGrid(Axis x, Axis? y = null, Axis? z = null, Axis? alpha = null, Axis? noise = null, Prior? prior = null)
    {
        ArgumentNullException.ThrowIfNull(x);
        if (z is not null && y is null)
            throw new ArgumentException("A grid with a z axis needs a y axis too.");
        (KnowsAlpha, KnowsNoise) = (alpha is null, noise is null);
        Axes = new GridAxes(x, y, z, alpha, noise);
        Prior = new GridPrior(Axes, prior ?? NanoLoc.Prior.Uniform);
        Layout = new GridLayout(Axes, Prior, Simd.Count);
    }

    /// <inheritdoc/>
    public string Name => $"BayesGrid({Axes})";

    /// <inheritdoc/>
    public int Dimensions => Axes.Dimensions;

    /// <inheritdoc/>
    public bool KnowsAlpha { get; }

    /// <inheritdoc/>
    public bool KnowsNoise { get; }

    long IBayesianMethod.BytesPerBelief => 2L * sizeof(float) * (Layout.Length + Layout.Volume);

    internal GridAxes Axes { get; }

    internal GridLayout Layout { get; }

    internal GridPrior Prior { get; }

    /// <inheritdoc/>
    public Belief Start(Known known) => Simd.Use512
        ? new GridBelief<Lane512>(Layout, known.For(this))
        : new GridBelief<LaneNative>(Layout, known.For(this));

    /// <inheritdoc/>
    public override string ToString() => Name;

    Param IBayesianMethod.DrawFromPrior(ref Philox random) => Prior.Draw(ref random);
}
