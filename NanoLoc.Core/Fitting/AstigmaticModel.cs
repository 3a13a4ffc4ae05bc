using System.Runtime.CompilerServices;

namespace NanoLoc;

/// <summary>A width in pixels, or its square, as a polynomial of (z - Origin) * Scale, with z in nm.</summary>
internal struct WidthCurve
{
    public float Origin, Scale;
    public float C0, C1, C2, C3, C4, C5, C6;

    /// <summary>1 where the polynomial gives the width's square, and 0 where it gives the width.</summary>
    public int IsSquare;

    /// <summary>The width and its derivative by z. Where a curve falls to nothing outside its range, the width is 0.1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public readonly Width<T> At<T>(T z) where T : struct, ILane<T>
    {
        var u = (z - Origin) * Scale;
        var value = T.MulAdd(T.MulAdd(T.MulAdd(T.MulAdd(T.MulAdd(T.MulAdd(C6, u, C5), u, C4), u, C3), u, C2), u, C1), u, C0);
        var slope = T.MulAdd(T.MulAdd(T.MulAdd(T.MulAdd(T.MulAdd(6 * C6, u, 5 * C5), u, 4 * C4), u, 3 * C3), u, 2 * C2), u, C1);
        if (IsSquare == 0)
            return new(T.Max(value, 0.1f), slope * Scale);
        var sigma = T.Sqrt(T.Max(value, 0.01f));
        return new(sigma, slope * (0.5f * Scale) / sigma);
    }
}

/// <summary>xynbz: a cylindrical lens makes the two widths known functions of z.</summary>
internal readonly struct AstigmaticModel<T> : IFitModel<T> where T : struct, ILane<T>
{
    private const int StartDepths = 8;

    public static int Count => 5;

    public static bool FitsZ => true;

    public static Width<T> WidthX(in FitSettings settings, T shape) => settings.CurveX.At(shape);

    public static Width<T> WidthY(in FitSettings settings, T shape) => settings.CurveY.At(shape);

    /// <summary>The point on the calibration's tangents at a few depths that comes nearest to the widths.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static T Start(in FitSettings settings, T own, T other)
    {
        var spacing = (settings.ShapeMax - settings.ShapeMin) / StartDepths;
        T best = 0f, least = float.MaxValue;
        for (var i = 0; i < StartDepths; i++)
        {
            T z = settings.ShapeMin + (i + 0.5f) * spacing;
            var (x, y) = (WidthX(settings, z), WidthY(settings, z));
            var (missX, missY) = (own - x.Sigma, other - y.Sigma);
            var shift = (missX * x.Slope + missY * y.Slope) / (x.Slope * x.Slope + y.Slope * y.Slope);
            shift = T.Min(T.Max(shift, -0.5f * spacing), 0.5f * spacing);
            missX -= shift * x.Slope;
            missY -= shift * y.Slope;
            var miss = missX * missX + missY * missY;
            best = T.IfLess(miss, least, z + shift, best);
            least = T.Min(miss, least);
        }

        return best;
    }

    public static T MaxStep(in FitSettings settings, T shape) => (settings.ShapeMax - settings.ShapeMin) / 6;
}
