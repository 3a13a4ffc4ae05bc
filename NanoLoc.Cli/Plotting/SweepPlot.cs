using NanoLoc.Plots;
using NanoLoc.Studies;

namespace NanoLoc.Cli;

/// <summary>Turns a sweep's table into the plain data of its figure.</summary>
internal static class SweepPlot
{
    private static readonly string[] Lengths =
        ["fwhm", "fwhm_min", "fwhm_max", "size", "radius", "range", "std", "prior_std", "position_std"];

    /// <summary>The settings whose curves are drawn: all, or as many as fit, evenly spread.</summary>
    public static List<SweepRow> RowsToShow(SweepTable table, Terminal terminal)
    {
        var (count, most) = (table.Rows.Count, Figures.MaxCurves);
        if (count <= most)
            return [.. table.Rows];
        terminal.Warn($"the error against photons is drawn for {most} of the {count} settings.");
        return [.. Enumerable.Range(0, most).Select(i => table.Rows[i * (count - 1) / (most - 1)])];
    }

    /// <summary>The last key that varies gives the axis, and the others that vary give the series.</summary>
    public static Figure Draw(SweepTable table, List<ErrorCurve> curves, ErrorOptions options)
    {
        var varied = Enumerable.Range(0, table.Keys.Count).Where(key => table.Rows.DistinctBy(row => row.Values[key]).Count() > 1)
            .ToList();
        var swept = varied.LastOrDefault();
        var points = table.Rows.Select(row =>
        {
            var series = varied.SkipLast(1).Select(key => key == 0 ? row.Values[0] : $"{table.Keys[key]} = {row.Values[key]}");
            var (error, low, high) = row.Statistics["median_error"];
            return new SweepPoint(string.Join(", ", series), row.Values[swept], error, low, high);
        });
        var name = table.Keys[swept];
        return Figures.Sweep(Lengths.Contains(name.Split('.')[^1]) ? $"{name} (nm)" : name, points, curves, options);
    }
}
