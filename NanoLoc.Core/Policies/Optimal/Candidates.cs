namespace NanoLoc;

/// <summary>
/// The beam positions that one step of <see cref="InformationGain"/> tries. Half refine the last step's distance from the
/// estimate. The others explore all distances, also about samples of the posterior, whose mean may lie between its modes.
/// </summary>
/// <remarks>Irrational strides stand in for random numbers, which a policy does not have.</remarks>
internal readonly struct Candidates
{
    public const int Count = 24;

    private const double Golden = 0.6180339887498949, Plastic = 0.7548776662466927, PlasticSquared = 0.5698402909980532;

    /// <summary>The distances to explore, in units of the fwhm.</summary>
    private const double Nearest = 0.002, Farthest = 1.5;

    private readonly ParamCloud samples;
    private readonly Position mean, widest;
    private readonly double fwhm, lastDistance;
    private readonly int step;

    public Candidates(History history, double fwhm, ParamCloud samples)
    {
        (this.fwhm, this.samples, step, mean) = (fwhm, samples, history.Steps, history.Belief.Estimate.Position);
        lastDistance = step == 0 ? fwhm / 4 : Math.Max((history.Designs[^1][0].Center - mean).Length, 1e-6 * fwhm);

        // Power iteration. Where two axes are about as wide, either will do.
        var covariance = history.Belief.Covariance;
        widest = Direction(step);
        for (var i = 0; i < 12; i++)
        {
            var next = covariance.Times(widest);
            widest = next.Length > 0 ? 1 / next.Length * next : widest;
        }
    }

    public double SampleOffset => Stride(step + 0.5, Golden);

    public Position this[int k]
    {
        get
        {
            var n = (double)step * Count + k;
            var anyDistance = fwhm * Nearest * Math.Exp(Math.Log(Farthest / Nearest) * Stride(n, Math.Sqrt(2)));
            var sample = ((PointSet)samples)[(int)(Stride(n, Golden) * samples.Count)];
            return k switch
            {
                < 6 => mean + (k % 2 == 0 ? 1 : -1) * (k < 2 ? 1 : k < 4 ? 0.8 : 1.25) * lastDistance * widest,
                < 12 => mean + lastDistance * Direction(n),
                < 16 => mean + anyDistance * (k < 14 ? (k % 2 == 0 ? 1 : -1) * widest : Direction(n)),
                < 20 => sample + anyDistance * Direction(n),
                _ => sample,
            };
        }
    }

    private static double Stride(double n, double stride) => n * stride - Math.Floor(n * stride);

    /// <summary>Unit vectors that spread evenly over the line, the circle or the sphere.</summary>
    private Position Direction(double n)
    {
        var height = 2 * Stride(n, PlasticSquared) - 1;
        return mean.Dimensions switch
        {
            1 => height < 0 ? -1 : 1,
            2 => Position.OnCircle(1, Math.Tau * Stride(n, Plastic)),
            _ => Position.OnCircle(Math.Sqrt(1 - height * height), Math.Tau * Stride(n, Plastic)) + Position.In(3, 0, 0, height),
        };
    }
}
