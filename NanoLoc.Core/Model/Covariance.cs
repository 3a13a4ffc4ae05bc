namespace NanoLoc;

/// <summary>The covariance of a position, in nm². Entries of an axis that the position lacks are 0.</summary>
/// <param name="XX">The variance of x.</param>
/// <param name="YY">The variance of y.</param>
/// <param name="ZZ">The variance of z.</param>
/// <param name="XY">The covariance of x and y.</param>
/// <param name="XZ">The covariance of x and z.</param>
/// <param name="YZ">The covariance of y and z.</param>
public readonly record struct Covariance(double XX, double YY = 0, double ZZ = 0, double XY = 0, double XZ = 0, double YZ = 0)
{
    /// <summary>The root of the summed variances, in nm.</summary>
    public double Std => Math.Sqrt(XX + YY + ZZ);

    /// <summary>The squared Mahalanobis length of an offset, by an LDL factorization.</summary>
    internal double Mahalanobis(Position offset)
    {
        // Stands in for a variance of 0: no offset along that axis then adds nothing, and any other is far outside.
        const double Tiny = 1e-24;
        var first = 1 / Math.Max(XX, Tiny);
        var (yOnX, zOnX) = (XY * first, XZ * first);
        var second = 1 / Math.Max(YY - yOnX * XY, Tiny);
        var zOnY = (YZ - zOnX * XY) * second;
        var third = 1 / Math.Max(ZZ - zOnX * XZ - zOnY * (YZ - zOnX * XY), Tiny);
        var y = offset.Y - yOnX * offset.X;
        var z = offset.Z - zOnX * offset.X - zOnY * y;
        return offset.X * offset.X * first + y * y * second + z * z * third;
    }
}
