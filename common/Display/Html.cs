using System.Globalization;
using System.Net;

namespace NanoLoc.Common;

/// <summary>Pieces of HTML with no script, style sheet or colour of their own, so that they suit any page and theme.</summary>
internal static class Html
{
    private const int MaxText = 300;

    /// <summary>Any text as text: escaped, cut short, and without control characters.</summary>
    public static string Text(string text, int maxLength = MaxText) => WebUtility.HtmlEncode(
        string.Concat(text.EnumerateRunes().Take(maxLength + 1).Select((rune, index) =>
            index == maxLength ? "…" : System.Text.Rune.IsControl(rune) ? " " : rune.ToString())));

    /// <summary>A whole number in full, and any other to <paramref name="digits"/> significant digits.</summary>
    public static string Number(double value, int digits = 4) => value.ToString(
        Math.Abs(value) < 1e12 && (double.IsInteger(value) || Math.Abs(value) >= Math.Pow(10, digits) - 0.5) ? "0" : $"G{digits}",
        CultureInfo.InvariantCulture);

    /// <summary>A title above pieces of HTML, which stand side by side as far as they fit, and then any warnings.</summary>
    public static string Card(string title, IEnumerable<string> pieces, params IEnumerable<string> warnings) =>
        $"<div><b>{Text(title)}</b><div style=\"display:flex;flex-wrap:wrap;gap:4px 20px;align-items:flex-start\">"
        + string.Concat(pieces) + "</div>"
        + string.Concat(warnings.Select(warning => $"<div><b>warning:</b> {Text(warning, 3 * MaxText)}</div>")) + "</div>";

    /// <summary>A table with a name and a value in each row.</summary>
    public static string Facts(params IEnumerable<(string Name, string Value)> facts) =>
        Table(facts.Select(fact => Cell("th", "left", Text(fact.Name)) + Cell("td", "left", Text(fact.Value))));

    /// <summary>A table of short texts under a row of headings.</summary>
    public static string Grid(IEnumerable<string> headings, IEnumerable<IEnumerable<string>> rows) =>
        Table([Cells("th", headings), .. rows.Select(row => Cells("td", row))]);

    private static string Cells(string tag, IEnumerable<string> texts) =>
        string.Concat(texts.Select(text => Cell(tag, "right", Text(text, 40))));

    private static string Cell(string tag, string align, string html) =>
        $"<{tag} style=\"text-align:{align};padding:1px 6px\">{html}</{tag}>";

    private static string Table(IEnumerable<string> rows) =>
        "<div style=\"overflow-x:auto\"><table style=\"color:inherit;font-size:inherit;white-space:nowrap\">"
        + string.Concat(rows.Select(row => $"<tr>{row}</tr>")) + "</table></div>";
}
