namespace NanoLoc;

/// <summary>The weighted sums of one x-y plane: of 1, x, y and their products, with x and y in cells from an origin.</summary>
internal readonly record struct PlaneSums(float Mass, float X, float Y, float XX, float XY, float YY);

/// <summary>Adds up planes to the mean and covariance of a grid.</summary>
/// <param name="origin">Where the planes' x and y count from, in nm. Its z is any value near the grid.</param>
/// <param name="spacingX">The width of a cell, in nm.</param>
/// <param name="spacingY">The height of a cell, in nm.</param>
internal struct GridMoments(Position origin, double spacingX, double spacingY)
{
    private double x, y, z, xx, yy, zz, xy, xz, yz, alpha, noise;

    public double Mass { get; private set; }

    public readonly Position Mean => origin + Position.In(origin.Dimensions, spacingX * x / Mass, spacingY * y / Mass, z / Mass);

    public readonly Covariance Covariance => new(
        XX: spacingX * spacingX * Math.Max(0, Central(xx, x, x)),
        YY: spacingY * spacingY * Math.Max(0, Central(yy, y, y)),
        ZZ: Math.Max(0, Central(zz, z, z)),
        XY: spacingX * spacingY * Central(xy, x, y),
        XZ: spacingX * Central(xz, x, z),
        YZ: spacingY * Central(yz, y, z));

    /// <summary>Whether the mean is so many standard deviations from the origin that the variances lost their digits.</summary>
    public readonly bool IsFarFromOrigin => x * x > 0.99 * xx * Mass || y * y > 0.99 * yy * Mass;

    public readonly Param Estimate(Known known) => new(Mean, known.Alpha ?? MeanRate(alpha), known.Noise ?? MeanRate(noise));

    public void Add(in PlaneSums sums, (double Z, double Alpha, double Noise) plane)
    {
        var height = plane.Z - origin.Z;
        Mass += sums.Mass;
        (x, y, z) = (x + sums.X, y + sums.Y, z + sums.Mass * height);
        (xx, yy, zz) = (xx + sums.XX, yy + sums.YY, zz + sums.Mass * height * height);
        (xy, xz, yz) = (xy + sums.XY, xz + sums.X * height, yz + sums.Y * height);
        (alpha, noise) = (alpha + sums.Mass * plane.Alpha, noise + sums.Mass * plane.Noise);
    }

    /// <summary>Rounding must not carry a mean past the largest rate that a parameter may have.</summary>
    private readonly double MeanRate(double sum) => Math.Min(sum / Mass, Require.Largest);

    private readonly double Central(double product, double first, double second) => (product - first * second / Mass) / Mass;
}
