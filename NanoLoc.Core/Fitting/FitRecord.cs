namespace NanoLoc;

/// <summary>How a fit ended. The public FitStatus has the same values, and explains them.</summary>
internal enum FitEnd
{
    Running = -1,
    Converged,
    IterationLimit,
    OutsideBox,
    WidthOutOfRange,
    ZOutOfRange,
    Singular,
    NoSpot,
    NegativeCounts,
    Saturated,
    NotFinite,
}

/// <summary>A fit's result is <see cref="Length"/> floats, in this order.</summary>
internal static class FitRecord
{
    public const int Background = 0, Photons = 1, X = 2, Y = 3, SigmaX = 4, SigmaY = 5;

    /// <summary>Added to the place of one of the six values above, gives that of its standard deviation.</summary>
    public const int Sd = 6;

    public const int CovarianceXY = 12, LogLikelihood = 13, LogLikelihoodRatio = 14, PValue = 15;
    public const int Z = 16, SdZ = 17, Iterations = 18, End = 19;
    public const int Length = 20;
}
