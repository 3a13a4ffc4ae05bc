namespace NanoLoc.Common;

/// <summary>An axis of a <see cref="Chart"/>, from the value at its left or lower end to the value at the other.</summary>
internal sealed record ChartAxis(string Label, double Start, double End, bool IsLog = false)
{
    private static readonly double[] RoundFactors = [1, 2, 5, 10];

    /// <summary>An axis that holds all the values that it can show.</summary>
    public static ChartAxis Over(string label, IEnumerable<double> values, bool isLog = false)
    {
        var shown = values.Where(value => double.IsFinite(value) && (value > 0 || !isLog)).DefaultIfEmpty(1).ToList();
        var (min, max) = (shown.Min(), shown.Max());
        return isLog
            ? new(label, min / 1.5, max * 1.5, isLog)
            : new(label, min, max > min ? max : min + Math.Max(1, Math.Abs(min)));
    }

    /// <summary>Axes of one scale, with a margin around the points. In an image, y runs down.</summary>
    public static (ChartAxis X, ChartAxis Y) Map(string unit, IReadOnlyCollection<(double X, double Y)> points, bool isImage)
    {
        var (left, right) = (points.Min(point => point.X), points.Max(point => point.X));
        var (top, bottom) = (points.Min(point => point.Y), points.Max(point => point.Y));
        var (x, y) = ((left + right) / 2, (top + bottom) / 2);
        var reach = Math.Max(right - left, bottom - top) is > 0 and var side ? 0.55 * side : 1;
        var up = isImage ? -reach : reach;
        return (new($"x ({unit})", x - reach, x + reach), new($"y ({unit})", y - up, y + up));
    }

    /// <summary>Where a value lies: 0 at the start and 1 at the end.</summary>
    public double Fraction(double value) =>
        IsLog ? Math.Log(value / Start) / Math.Log(End / Start) : (value - Start) / (End - Start);

    /// <summary>A few round values on the axis.</summary>
    public IEnumerable<double> Ticks()
    {
        var (low, high) = (Math.Min(Start, End), Math.Max(Start, End));
        if (!IsLog)
            return Multiples(low, high, RoundUp((high - low) / 4));
        var decades = Math.Log10(high / low);
        var powers = Multiples(Math.Floor(Math.Log10(low)), Math.Log10(high), Math.Ceiling(decades / 5));
        return powers
            .SelectMany(power => RoundFactors[..(decades < 2 ? 3 : 1)].Select(factor => factor * Math.Pow(10, power)))
            .Where(tick => tick >= low && tick <= high);
    }

    private static IEnumerable<double> Multiples(double low, double high, double step) =>
        Enumerable.Range(0, 8).Select(index => (Math.Ceiling(low / step) + index) * step).Where(tick => tick <= high);

    private static double RoundUp(double step)
    {
        var power = Math.Pow(10, Math.Floor(Math.Log10(step)));
        return power * RoundFactors.FirstOrDefault(factor => factor * power >= step, 1);
    }
}
