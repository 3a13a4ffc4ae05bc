using System.Buffers;
using System.Globalization;

namespace NanoLoc.Common;

/// <summary>Writes comma-separated rows. Numbers keep every digit, and text stays text in a spreadsheet.</summary>
internal sealed class CsvWriter(TextWriter writer)
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\"\r\n\t");
    private bool rowHasCells;

    /// <summary>Undoes the apostrophe that <see cref="Text"/> puts before what would run as a formula.</summary>
    public static string Unguard(string cell) => cell.StartsWith('\'') && IsFormula(cell.AsSpan(1)) ? cell[1..] : cell;

    /// <summary>Text as a cell in quotes, for a format that always has them.</summary>
    public static string Quoted(string text) => $"\"{Guard(text).Replace("\"", "\"\"", StringComparison.Ordinal)}\"";

    public CsvWriter Number<T>(T value) where T : ISpanFormattable
    {
        Span<char> digits = stackalloc char[32];
        value.TryFormat(digits, out var length, default, CultureInfo.InvariantCulture);
        return Cell(digits[..length]);
    }

    public CsvWriter Text(string text) => Cell(text.AsSpan().ContainsAny(NeedQuotes) ? Quoted(text) : Guard(text));

    public void Row(params IEnumerable<string> texts)
    {
        foreach (var text in texts)
            Text(text);
        EndRow();
    }

    public void EndRow()
    {
        writer.Write('\n');
        rowHasCells = false;
    }

    private static string Guard(string text) => IsFormula(text) ? $"'{text}" : text;

    private static bool IsFormula(ReadOnlySpan<char> text) =>
        text.TrimStart(' ') is ['=' or '+' or '-' or '@' or '\t' or '\r', ..];

    private CsvWriter Cell(ReadOnlySpan<char> cell)
    {
        if (rowHasCells)
            writer.Write(',');
        writer.Write(cell);
        rowHasCells = true;
        return this;
    }
}
