using System.Globalization;

namespace NanoLoc.Plots;

/// <summary>
/// An axis or a colour scale: its label, its ends and its ticks. It runs backwards if <c>From</c> exceeds <c>To</c>.
/// </summary>
internal sealed record Ruler(string Label, double From, double To, bool IsLog = false)
{
    /// <summary>Names for the values 0, 1, 2 and so on, in place of numbers.</summary>
    public IReadOnlyList<string>? Names { get; init; }

    /// <summary>The least distance between ticks: 1 for a count.</summary>
    public double MinStep { get; init; }

    public double Min => Math.Min(From, To);

    public double Max => Math.Max(From, To);

    /// <summary>A linear ruler that holds the finite values, with a margin as a share of their range.</summary>
    public static Ruler Linear(string label, IEnumerable<double> values, double margin = 0.05)
    {
        var (min, max) = Ends(values);
        var slack = max - min > 1e-9 * Math.Abs(max) ? margin * (max - min) : Math.Max(0.5, 1e-6 * Math.Abs(max));
        return new(label, min - slack, max + slack);
    }

    /// <summary>A logarithmic ruler that holds the positive, finite values.</summary>
    public static Ruler Log(string label, IEnumerable<double> values, double margin = 0.04)
    {
        var (min, max) = Ends(values.Select(Math.Log10));
        var slack = Math.Max(margin * (max - min), (0.3 - (max - min)) / 2);
        return new(label, Math.Pow(10, min - slack), Math.Pow(10, max + slack), IsLog: true);
    }

    /// <summary>The least of 1, 2 and 5 times a power of ten that reaches a positive value.</summary>
    public static double RoundUp(double value)
    {
        var decade = Math.Pow(10, Math.Floor(Math.Log10(value)));
        return decade * (value / decade) switch { <= 1.000001 => 1, <= 2.000001 => 2, <= 5.000001 => 5, _ => 10 };
    }

    /// <summary>A number for people: no rounding dust, a true minus sign, and an exponent only where it is very long.</summary>
    public static string Format(double value)
    {
        var format = value == 0 || Math.Abs(value) is >= 1e-4 and < 1e7 ? "0.############" : "0.######e0";
        return value.ToString(format, CultureInfo.InvariantCulture).Replace('-', '−');
    }

    /// <summary>
    /// Where a value lies, from 0 at <c>From</c> to 1 at <c>To</c>. It is not finite for a value that has no place.
    /// </summary>
    public double Place(double value) => IsLog ? Math.Log(value / From) / Math.Log(To / From) : (value - From) / (To - From);

    /// <summary>The ticks, with about <paramref name="count"/> labels at most. A minor tick has none.</summary>
    public List<(double Place, string? Label)> Ticks(int count)
    {
        var ticks = Names is not null ? Names.Select((name, index) => ((double)index, (string?)name))
            : IsLog && Max / Min > 8 ? LogTicks(count)
            : LinearTicks(count);
        return [.. ticks.Select(tick => (Place: Place(tick.Item1), tick.Item2))
            .Where(tick => tick.Place is > -1e-9 and < 1 + 1e-9)];
    }

    private static (double Min, double Max) Ends(IEnumerable<double> values)
    {
        var finite = values.Where(double.IsFinite).ToList();
        return finite.Count > 0 ? (finite.Min(), finite.Max()) : (0, 1);
    }

    private IEnumerable<(double, string?)> LinearTicks(int count)
    {
        var step = Math.Max(RoundUp((Max - Min) / Math.Max(count, 2)), MinStep);
        var first = Math.Floor(Min / step);

        // Adding 0 turns -0 into 0.
        return Enumerable.Range(0, count + 4).Select(i => (first + i) * step + 0.0)
            .Select(value => (value, (string?)Format(value)));
    }

    private IEnumerable<(double, string?)> LogTicks(int count)
    {
        var decades = Math.Log10(Max / Min);
        var stride = (int)Math.Ceiling(decades / count);
        for (var power = (int)Math.Floor(Math.Log10(Min)); power <= Math.Log10(Max) + 1e-9; power++)
        {
            for (var digit = 1; digit <= (stride > 1 ? 1 : 9); digit++)
            {
                var isLabelled = digit == 1 ? power % stride == 0 : digit is 2 or 5 && (decades < 2 || 3 * decades <= count + 1);
                var value = digit * Math.Pow(10, power);
                yield return (value, isLabelled ? Format(value) : null);
            }
        }
    }
}
