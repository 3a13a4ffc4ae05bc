using System.Text.RegularExpressions;

namespace NanoLoc.Common;

/// <summary>The row of a table that names its columns, and the delimiter that it shows.</summary>
internal sealed partial record TableHeader(string[] Names, byte Delimiter, long Line, bool IsDoubtful)
{
    public const int MaxLinesAbove = 1000;

    private static ReadOnlySpan<byte> Delimiters => "\t;,| "u8;

    /// <summary>A name without case, blanks, underscores and hyphens, and with full-width forms made plain.</summary>
    public static string Key(string name) => string.Concat(name
        .Select(c => c is >= '\uFF01' and <= '\uFF5E' ? (char)(c - 0xFEE0) : c)
        .Where(c => !char.IsWhiteSpace(c) && c is not ('_' or '-' or '\uFEFF'))
        .Select(char.ToLowerInvariant));

    /// <summary>Reads up to the first row of data, which stays in <paramref name="reader"/> if there is one.</summary>
    public static (TableHeader? Header, bool HasRow) Find(
        RecordReader reader, Func<string[], bool> isHeader, Func<string, string[]?>? namesInComment)
    {
        TableHeader? header = null;
        while (reader.ReadLine())
        {
            var record = reader.Record.Trim(" \t"u8);
            var isComment = record is [(byte)'#' or (byte)'%', ..];
            if (record.Trim(Delimiters).IsEmpty)
                continue;

            var candidate = isComment && namesInComment?.Invoke(TextFile.Decode(record)) is { } names && isHeader(names)
                ? new TableHeader(names, (byte)' ', reader.Line, IsDoubtful: false)
                : Parse(reader, isHeader, isComment);
            if (candidate is not null && (header is null || header.IsDoubtful || !candidate.IsDoubtful))
            {
                header = candidate;
            }
            else if (header is { IsDoubtful: false } || (header is not null && !isComment && header.Fits(reader)))
            {
                return (header, true);
            }
            else if (!isComment)
            {
                header = null;
            }

            if (reader.Line > MaxLinesAbove)
                return (null, false);
        }

        return (header, false);
    }

    /// <summary>A comment or a row of words may be a title, so it counts as the header only above a row of its width.</summary>
    private bool Fits(RecordReader reader) => reader.Split(Delimiter) && reader.CellCount == Names.Length;

    private static TableHeader? Parse(RecordReader reader, Func<string[], bool> isHeader, bool isComment)
    {
        var line = TextFile.Decode(reader.Record);
        if (isComment)
            line = line.TrimStart(' ', '\t').TrimStart('#', '%');

        // A spreadsheet that took the header for one cell saves it inside one more pair of quotes.
        if (WhollyQuoted().Match(line) is { Success: true } quoted)
            line = quoted.Groups[1].Value.Replace("\"\"", "\"", StringComparison.Ordinal);

        foreach (var delimiter in Delimiters)
        {
            var names = Split(line, (char)delimiter);
            if (isHeader(names))
                return new(names, delimiter, reader.Line, IsDoubtful: isComment || delimiter == ' ');
        }

        return null;
    }

    private static string[] Split(string line, char delimiter)
    {
        List<string> names = [];
        var (start, inQuotes) = (0, false);
        for (var at = 0; at <= line.Length; at++)
        {
            if (at < line.Length && ((inQuotes ^= line[at] == '"') || line[at] != delimiter))
                continue;
            var name = line[start..at].Trim();
            start = at + 1;
            if (name is ['"', .., '"'])
                name = name[1..^1].Replace("\"\"", "\"", StringComparison.Ordinal).Trim();

            // Between blanks, a unit in brackets belongs to the name before it.
            if (delimiter == ' ' && name is ['[' or '(', ..] && names.Count > 0)
                names[^1] += " " + name;
            else if (delimiter != ' ' || name.Length > 0)
                names.Add(name);
        }

        return [.. names];
    }

    [GeneratedRegex("""^\s*"((?:[^"]|"")*)"\s*$""")]
    private static partial Regex WhollyQuoted();
}
