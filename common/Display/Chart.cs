using System.Text;
using static System.FormattableString;

namespace NanoLoc.Common;

/// <summary>A small square picture as inline SVG. Its axes and text take the colour of the page's text.</summary>
internal sealed class Chart(ChartAxis x, ChartAxis y)
{
    /// <summary>Colours that colour-blind readers can tell apart, on light and dark pages.</summary>
    public const string Blue = "#2f8fd8", Orange = "#e07b00", Grey = "#999", Ink = "currentColor";

    private const int Side = 180, Left = 58, Top = 20, Right = 22, Bottom = 36;
    private const int MaxPoints = 200, Shades = 6;

    private readonly StringBuilder marks = new(), legend = new();

    /// <summary>Up to 200 items that are evenly spread, with the first and the last.</summary>
    public static List<T> Thin<T>(IReadOnlyList<T> items) => items.Count <= MaxPoints
        ? [.. items]
        : [.. Enumerable.Range(0, MaxPoints).Select(index => items[(int)(index * (items.Count - 1L) / (MaxPoints - 1))])];

    /// <summary>The error and the std of an estimate against its photons.</summary>
    public static Chart Errors(string error, string std, IReadOnlyList<(double Photons, double Error, double Std)> points) =>
        new Chart(
            ChartAxis.Over("photons", points.Select(point => point.Photons)),
            ChartAxis.Over("nm", points.SelectMany(point => new[] { point.Error, point.Std }), isLog: true))
            .Line(error, Orange, points.Select(point => (point.Photons, point.Error)))
            .Line(std, Blue, points.Select(point => (point.Photons, point.Std)), isDashed: true);

    /// <summary>A histogram of sorted values, without the highest and the lowest 0.5%, which would squeeze the rest.</summary>
    public static Chart Histogram(string label, string counted, ReadOnlySpan<float> sorted)
    {
        var kept = sorted[(sorted.Length / 200)..^(sorted.Length / 200)];
        var axis = ChartAxis.Over(label, [kept[0], kept[^1]]);
        var counts = new double[30];
        foreach (var value in kept)
            counts[Bin(axis.Fraction(value), counts.Length)]++;

        var height = new ChartAxis(counted, 0, 1.05 * counts.Max());
        var chart = new Chart(axis, height);
        var bars = counts.Select((count, bin) => Invariant($"M{bin + 0.5} 1v-{height.Fraction(count):0.###}"));
        var path = $"<path d=\"{string.Concat(bars)}\" stroke=\"{Blue}\" stroke-width=\"0.9\"/>";
        chart.marks.Append(Scaled(counts.Length, 1, path));
        return chart;
    }

    /// <summary>A line through the points that the axes can show.</summary>
    public Chart Line(string label, string color, IEnumerable<(double X, double Y)> points, bool isDashed = false)
    {
        var places = points.Select(Place).Where(place => double.IsFinite(place.X + place.Y));
        var list = string.Join(' ', places.Select(place => Invariant($"{place.X:0.#},{place.Y:0.#}")));
        var stroke = $"stroke=\"{color}\" stroke-width=\"1.5\" stroke-dasharray=\"{(isDashed ? "5 3" : "none")}\"";
        marks.Append(Invariant($"<polyline points=\"{list}\" fill=\"none\" stroke-linejoin=\"round\" {stroke}/>"));
        return Key(isDashed ? "--" : "—", color, label);
    }

    /// <summary>A dot, or a ring that leaves a dot in the same place in view.</summary>
    public Chart Dot(string label, string color, (double X, double Y) point, bool isRing = false)
    {
        var (left, top) = Place(point);
        var style = isRing ? $"r=\"5\" fill=\"none\" stroke=\"{color}\" stroke-width=\"1.5\"" : $"r=\"3\" fill=\"{color}\"";
        if (double.IsFinite(left + top))
            marks.Append(Invariant($"<circle cx=\"{left:0.#}\" cy=\"{top:0.#}\" {style}/>"));
        return Key(isRing ? "○" : "●", color, label);
    }

    /// <summary>How densely the points lie. The size of the picture does not grow with their number.</summary>
    public Chart Density(IEnumerable<(double X, double Y)> points)
    {
        const int Cells = Side / 2;
        var counts = new int[Cells * Cells];
        foreach (var point in points)
            counts[Bin(1 - y.Fraction(point.Y), Cells) * Cells + Bin(x.Fraction(point.X), Cells)]++;

        // The fullest 2% of the cells share the darkest shade, so that one bright bead does not hide the rest.
        var filled = counts.Where(count => count > 0).Order().DefaultIfEmpty(1).ToList();
        double full = filled[filled.Count * 98 / 100];
        var shades = Array.ConvertAll(counts, count => (int)Math.Ceiling(Shades * Math.Min(1, count / full)));
        var paths = Enumerable.Range(1, Shades).Select(shade => Invariant(
            $"""<path d="M0 .5{Runs(shades, Cells, shade)}" stroke="{Blue}" opacity="{(shade + 1.0) / (Shades + 1):0.##}"/>"""));
        marks.Append(Scaled(Cells, Cells, string.Concat(paths)));
        return this;
    }

    /// <summary>The SVG element.</summary>
    public override string ToString()
    {
        var xTicks = x.Ticks().Select(tick => (Text: Html.Number(tick, 6), At: Side * x.Fraction(tick))).ToList();
        var yTicks = y.Ticks().Select(tick => (Text: Html.Number(tick, 6), At: Side * (1 - y.Fraction(tick)))).ToList();
        var strokes = xTicks.Select(tick => Invariant($"M{tick.At:0.#} {Side}v4"))
            .Concat(yTicks.Select(tick => Invariant($"M0 {tick.At:0.#}h-4")));
        var below = xTicks.Select(tick => Invariant($"<text x=\"{tick.At:0.#}\" y=\"{Side + 15}\">{tick.Text}</text>"));
        var beside = yTicks.Select(tick => Invariant($"<text x=\"-6\" y=\"{tick.At + 4:0.#}\">{tick.Text}</text>"));
        var (width, height) = (Left + Side + Right, Top + Side + Bottom);
        return Invariant($"""
            <svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="{-Left} {-Top} {width} {height}"
             role="img" aria-label="{Html.Text(y.Label)} against {Html.Text(x.Label)}"
             fill="{Ink}" font-family="sans-serif" font-size="11" text-anchor="middle">{marks}
            <path d="M0 0H{Side}V{Side}H0Z{string.Concat(strokes)}" fill="none" stroke="{Ink}" opacity="0.5"/>
            {string.Concat(below)}<g text-anchor="end">{string.Concat(beside)}</g>
            <text x="{Side / 2}" y="-7">{legend}</text><text x="{Side / 2}" y="{Side + 31}">{Html.Text(x.Label)}</text>
            <text transform="rotate(-90)" x="{-Side / 2}" y="{11 - Left}">{Html.Text(y.Label)}</text></svg>
            """);
    }

    private static int Bin(double fraction, int bins) => Math.Clamp((int)(fraction * bins), 0, bins - 1);

    /// <summary>Draws in other units: the frame is <paramref name="width"/> by <paramref name="height"/> of them.</summary>
    private static string Scaled(double width, double height, string svg) =>
        Invariant($"<g transform=\"scale({Side / width} {Side / height})\" shape-rendering=\"crispEdges\">{svg}</g>");

    /// <summary>Strokes over each row's runs of one shade. Relative moves keep them short.</summary>
    private static string Runs(int[] shades, int width, int shade)
    {
        var path = new StringBuilder();
        var (penRow, penColumn) = (0, 0);
        for (var cell = 0; cell < shades.Length; cell++)
        {
            if (shades[cell] != shade)
                continue;
            var (row, column) = Math.DivRem(cell, width);
            var length = shades.AsSpan(cell, width - column).IndexOfAnyExcept(shade) is > 0 and var run ? run : width - column;
            path.Append(Invariant($"m{column - penColumn} {row - penRow}h{length}"));
            (penRow, penColumn, cell) = (row, column + length, cell + length - 1);
        }

        return path.ToString();
    }

    private (double X, double Y) Place((double X, double Y) point) =>
        (Side * x.Fraction(point.X), Side * (1 - y.Fraction(point.Y)));

    private Chart Key(string symbol, string color, string label)
    {
        legend.Append(Invariant($"<tspan dx=\"6\" fill=\"{color}\" font-weight=\"bold\">{symbol}</tspan> {Html.Text(label)}"));
        return this;
    }
}
