namespace NanoLoc;

/// <summary>Draws from continuous distributions.</summary>
internal static class Variates
{
    /// <summary>An exponential draw of mean 1.</summary>
    public static double NextExponential(this ref Philox random) => -Math.Log(random.NextDouble());

    /// <summary>A standard normal draw (Box-Muller).</summary>
    public static double NextNormal(this ref Philox random) =>
        Math.Sqrt(2 * random.NextExponential()) * Math.Cos(Math.Tau * random.NextDouble());
}
