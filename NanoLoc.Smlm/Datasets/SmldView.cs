using NanoLoc.Common;
using static NanoLoc.Common.Html;

namespace NanoLoc.Smlm;

/// <summary>How a notebook shows a dataset: a small image, the first rows, and the range of each column.</summary>
internal static class SmldView
{
    private const int MaxRows = 5, MaxColumns = 30;

    public static string Of(Smld data)
    {
        var columns = data.Columns.Take(MaxColumns).ToList();
        string[] Row(string name, Func<Column, string> cell) => [name, .. columns.Select(column => cell(column.Value))];
        string[] Summary(string name, Func<(double Min, double Mean, double Max), double> pick) =>
            Row(name, column => column.Summary is { } summary ? Number(pick(summary), 5) : "");

        var rows = Enumerable.Range(0, Math.Min(data.Count, MaxRows))
            .Select(row => Row(Number(row), column => Cell(column, row)));
        var table = Grid(
            ["", .. columns.Select(column => column.Key)],
            [.. rows, Summary("min", all => all.Min), Summary("mean", all => all.Mean), Summary("max", all => all.Max)]);
        var facts = Facts(
            ("localizations", $"{Number(data.Count)} in {(data.Is3D ? "3D" : "2D")}, with lengths in µm"),
            ("frames", Number(data.FrameCount)),
            ("datasets", Number(data.DatasetCount)),
            ("camera", data.Camera.ToString()),
            ("columns", Number(data.Columns.Count) + (data.Columns.Count > MaxColumns ? $" ({MaxColumns} shown)" : "")));
        return Card(nameof(Smld), [facts, Picture(data[ColumnNames.X], data[ColumnNames.Y]), table]);
    }

    private static string Picture(Column x, Column y)
    {
        if ((x.Summary, y.Summary) is not ({ } xs, { } ys))
            return "";
        var axes = ChartAxis.Map("µm", [(xs.Min, ys.Min), (xs.Max, ys.Max)], isImage: true);
        return new Chart(axes.X, axes.Y).Density(x.Zip(y)).ToString();
    }

    private static string Cell(Column column, int row) => column.GetValue(row) switch
    {
        double number => Number(number, 5),
        string text => text,
        null => "",
        _ => "…",
    };
}
