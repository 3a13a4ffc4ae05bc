using static System.FormattableString;

namespace NanoLoc.GaussMle;

/// <summary>The calibration of a cylindrical lens: a spot's two widths in pixels, as functions of z in nm.</summary>
/// <remarks>
/// Where no range is given, it reaches from z = 0 in both directions, up to 1000 nm, for as long as both widths
/// are at least 0.3 pixels and their difference keeps growing.
/// </remarks>
public sealed class Astigmatism
{
    private const double DefaultReach = 1000, MaxReach = 1e6;

    /// <summary>
    /// The defocus model: sigma_x = sigmaX0 √(1 + u² + ax u³ + bx u⁴) with u = (z - gamma) / d,
    /// and sigma_y alike with u = (z + gamma) / d.
    /// </summary>
    /// <param name="sigmaX0">The width in x at its focus, in pixels.</param>
    /// <param name="sigmaY0">The width in y at its focus, in pixels.</param>
    /// <param name="gamma">Half the distance between the two foci, in nm.</param>
    /// <param name="d">The depth of focus, in nm.</param>
    /// <param name="ax">The cubic term in x.</param>
    /// <param name="ay">The cubic term in y.</param>
    /// <param name="bx">The quartic term in x.</param>
    /// <param name="by">The quartic term in y.</param>
    /// <param name="range">The depths in nm over which the calibration holds.</param>
    public Astigmatism(
        double sigmaX0, double sigmaY0, double gamma, double d, double ax = 0, double ay = 0, double bx = 0, double by = 0,
        (double Min, double Max)? range = null)
        : this(Defocus(sigmaX0, gamma, d, ax, bx), Defocus(sigmaY0, -gamma, d, ay, by), range)
    {
    }

    private Astigmatism(WidthCurve x, WidthCurve y, (double Min, double Max)? range)
    {
        (CurveX, CurveY) = (x, y);
        (ZMin, ZMax) = range ?? (Reach(-1), Reach(1));
        if (range is null && ZMin == ZMax)
        {
            throw new ArgumentException(
                "The calibration cannot tell z: at z = 0 its widths must be at least 0.3 pixels, and diverge.");
        }
        if (!(ZMin >= -MaxReach && ZMin + 1 <= ZMax && ZMax <= MaxReach))
        {
            throw new ArgumentException(
                Invariant($"The range of z is {ZMin} to {ZMax} nm, but must rise, and stay within 1 mm."));
        }
        for (var step = 0; step <= 100; step++)
        {
            var z = double.Lerp(ZMin, ZMax, step / 100.0);
            if (Widths(z) is not ( > FitModel.MinSigma and < 1e3, > FitModel.MinSigma and < 1e3))
            {
                throw new ArgumentException(
                    Invariant($"The calibration gives no usable width at z = {z:G4} nm. Narrow its range."));
            }
        }
    }

    /// <summary>The lowest calibrated depth, in nm.</summary>
    public double ZMin { get; }

    /// <summary>The highest calibrated depth, in nm.</summary>
    public double ZMax { get; }

    internal WidthCurve CurveX { get; }

    internal WidthCurve CurveY { get; }

    /// <summary>
    /// Each width as a polynomial of z, as Picasso stores it: up to seven coefficients, the highest power first.
    /// </summary>
    /// <param name="x">The coefficients of the width in x.</param>
    /// <param name="y">The coefficients of the width in y.</param>
    /// <param name="range">The depths in nm over which the calibration holds.</param>
    public static Astigmatism FromPolynomials(
        ReadOnlySpan<double> x, ReadOnlySpan<double> y, (double Min, double Max)? range = null) =>
        new(Polynomial(x), Polynomial(y), range);

    /// <summary>The widths in pixels at a depth in nm.</summary>
    public (double X, double Y) Widths(double z) => (CurveX.At<LaneDouble>(z).Sigma.Value, CurveY.At<LaneDouble>(z).Sigma.Value);

    /// <summary>The same lens with every depth multiplied by a factor, as a refractive index mismatch does.</summary>
    public Astigmatism Stretch(double factor)
    {
        if (factor is not (> 0 and < double.PositiveInfinity))
            throw new ArgumentException(Invariant($"The factor on z is {factor}, but must be positive."));
        WidthCurve Stretched(WidthCurve curve) =>
            curve with { Origin = (float)(curve.Origin * factor), Scale = (float)(curve.Scale / factor) };
        return new(Stretched(CurveX), Stretched(CurveY), (ZMin * factor, ZMax * factor));
    }

    private static WidthCurve Defocus(double sigma, double focus, double d, double a, double b)
    {
        if (!(sigma > 0 && d > 0 && double.IsFinite(sigma + focus + d + a + b)))
            throw new ArgumentException("The calibration's numbers must be finite, and its widths and depth of focus positive.");
        var square = (float)(sigma * sigma);
        return new WidthCurve
        {
            Origin = (float)focus,
            Scale = (float)(1 / d),
            C0 = square,
            C2 = square,
            C3 = (float)a * square,
            C4 = (float)b * square,
            IsSquare = 1,
        };
    }

    private static WidthCurve Polynomial(ReadOnlySpan<double> coefficients)
    {
        if (coefficients.Length is < 1 or > 7)
            throw new ArgumentException($"A width's polynomial has 1 to 7 coefficients, but this one has {coefficients.Length}.");

        // In units of 1024 nm, the coefficients are all of a size that suits single precision.
        const float unit = 1024;
        var c = new float[7];
        for (var power = 0; power < coefficients.Length; power++)
            c[power] = (float)(coefficients[^(power + 1)] * Math.Pow(unit, power));
        return c.All(float.IsFinite)
            ? new WidthCurve { Scale = 1 / unit, C0 = c[0], C1 = c[1], C2 = c[2], C3 = c[3], C4 = c[4], C5 = c[5], C6 = c[6] }
            : throw new ArgumentException("The coefficients of a width's polynomial must be finite.");
    }

    private double Reach(int direction)
    {
        const double step = 10;
        double Ellipticity(double z) => Widths(z).X - Widths(z).Y;
        var trend = direction * (Ellipticity(step) - Ellipticity(-step));
        var z = 0.0;
        for (; Math.Abs(z) < DefaultReach; z += direction * step)
        {
            var next = z + direction * step;
            if (!(Widths(next) is ( >= 0.3, >= 0.3) && trend * (Ellipticity(next) - Ellipticity(z)) > 0))
                break;
        }

        return z;
    }
}
