using System.Text.Json.Nodes;

namespace NanoLoc.Cli;

/// <summary>A command's result, for programs (<c>--json</c>) and for people.</summary>
internal sealed record Report(JsonObject Json, string Text, int Exit = ExitCode.Success)
{
    /// <summary>Lays out a title above aligned rows of name and value.</summary>
    public static string Table(string title, params IEnumerable<(string Name, string Value)> rows)
    {
        var all = rows.ToList();
        var width = all.Max(row => row.Name.Length);
        return string.Join(Environment.NewLine, [title, .. all.Select(row => $"  {row.Name.PadRight(width)}  {row.Value}")]);
    }
}
