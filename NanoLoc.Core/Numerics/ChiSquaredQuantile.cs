namespace NanoLoc;

/// <summary>Quantiles of the chi-squared distribution, for the 1 to 3 degrees of freedom that a position has.</summary>
internal static class ChiSquaredQuantile
{
    public static double Of(double probability, int freedom)
    {
        var (low, high) = (0.0, 64.0);
        while (high - low > 1e-12)
            (low, high) = Cdf((low + high) / 2, freedom) < probability ? ((low + high) / 2, high) : (low, (low + high) / 2);
        return low;
    }

    /// <summary>The power series of the lower incomplete gamma function.</summary>
    private static double Cdf(double value, int freedom)
    {
        var (shape, x) = (freedom / 2.0, value / 2);
        var gammaOfNext = freedom == 2 ? 1 : Math.Sqrt(Math.PI) * (freedom == 1 ? 0.5 : 0.75);
        var (term, sum) = (Math.Pow(x, shape) * Math.Exp(-x) / gammaOfNext, 0.0);
        for (var k = 1; term > 1e-17 * sum; k++)
            (sum, term) = (sum + term, term * x / (shape + k));
        return sum;
    }
}
