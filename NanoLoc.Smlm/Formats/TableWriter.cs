using System.Globalization;
using System.Text;

namespace NanoLoc.Smlm;

/// <summary>Writes the CSV that ThunderSTORM imports: quoted names with units, lengths in nm, and frames from 1.</summary>
internal static class TableWriter
{
    private const int LongestCell = 32;

    private static readonly Convention InNanometers = new(Scale.Nanometers, Scale.Nanometers);

    public static void Write(Export export, Stream stream, Stream yaml)
    {
        var columns = export.Standard(InNanometers, ColumnNames.Frame)
            .Select(column => (Name: Heading(column.Quantity), column.Values)).ToList();
        JoinUncertainties(columns);
        columns.AddRange(export.NumericExtras("ThunderSTORM", name => TableHeading.Parse(name).Quantities.Length > 0));

        stream.Write(Encoding.UTF8.GetBytes(string.Join(',', columns.Select(column => Escape(column.Name))) + '\n'));
        WriteRows([.. columns.Select(column => column.Values)], stream, export.Cancellation);

        // ThunderSTORM takes every line for a row, so the camera and the metadata need a file of their own.
        var camera = export.Data.Camera;
        var pixelSize = camera.PixelSize is var (x, y) && x == y && !camera.HasAssumedPixelSize ? x : (double?)null;
        if (pixelSize is null && !camera.HasAssumedPixelSize)
            export.Warn("only a camera with square pixels can be saved, so this one is left out. Positions are not affected.");
        (int, int)? imageSize = pixelSize is null || camera.IsInferred ? null : (camera.Width, camera.Height);
        AcquisitionInfo.Write(export, yaml, pixelSize, imageSize);
    }

    public static string Unescape(string name) => name is ['\'', .. var rest] && IsFormula(rest) ? rest : name;

    private static bool IsFormula(string name) => name.TrimStart(' ') is ['=' or '+' or '-' or '@', ..];

    /// <summary>Quotes a name, with an apostrophe before one that a spreadsheet would run.</summary>
    private static string Escape(string name) =>
        $"\"{(IsFormula(name) ? "'" : "")}{name.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";

    private static string Heading(Quantity quantity) =>
        quantity.ThunderStorm + (quantity.IsLength ? " [nm]" : quantity.Dimension == Dimension.Photons ? " [photon]" : "");

    /// <summary>
    /// ThunderSTORM renders with one lateral uncertainty. Where x and y differ, it is their RMS, and both stay too.
    /// </summary>
    private static void JoinUncertainties(List<(string Name, Column Values)> columns)
    {
        var at = columns.FindIndex(column => column.Name == Heading(Quantity.Named(ColumnNames.SdX)!));
        if (at < 0 || columns.ElementAtOrDefault(at + 1).Name != Heading(Quantity.Named(ColumnNames.SdY)!))
            return;

        var (x, y) = (columns[at].Values, columns[at + 1].Values);
        var areEqual = x.SequenceEqual(y);
        if (areEqual)
            columns.RemoveRange(at, 2);
        columns.Insert(at, ($"{TableHeading.LateralUncertainty} [nm]",
            areEqual ? x : Column.From(x.Zip(y, (a, b) => (float)Math.Sqrt((a * a + b * b) / 2)))));
    }

    private static void WriteRows(Column[] columns, Stream stream, CancellationToken cancellation)
    {
        var line = new byte[LongestCell * columns.Length];
        for (var row = 0; row < columns[0].Count; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            var length = 0;
            foreach (var column in columns)
            {
                length += Format(column, row, line.AsSpan(length));
                line[length++] = (byte)',';
            }

            line[length - 1] = (byte)'\n';
            stream.Write(line, 0, length);
        }
    }

    /// <summary>Writes the digits that the stored number has, and none that come only from a change of unit.</summary>
    private static int Format(Column column, int row, Span<byte> target)
    {
        var (value, culture) = (column[row], CultureInfo.InvariantCulture);
        int length;
        if (double.IsInteger(value) && Math.Abs(value) < 1e18)
            ((long)value).TryFormat(target, out length, default, culture);
        else if (column is NumberColumn<float>)
            ((float)value).TryFormat(target, out length, default, culture);
        else
            value.TryFormat(target, out length, column.Scale.PerUnit == 1 ? default : "G15", culture);
        return length;
    }
}
