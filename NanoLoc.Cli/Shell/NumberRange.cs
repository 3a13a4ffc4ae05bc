namespace NanoLoc.Cli;

/// <summary>The <c>MIN:MAX</c> of an option, in which either end may be left out.</summary>
internal static class NumberRange
{
    /// <summary>Null unless the text is a rising range. An end that is left out is infinite.</summary>
    public static (double Min, double Max)? TryParse(string text) =>
        text.Split(':', StringSplitOptions.TrimEntries) is [var low, var high]
        && (low == "" ? double.NegativeInfinity : NumberOption.TryParse(low)) is { } min
        && (high == "" ? double.PositiveInfinity : NumberOption.TryParse(high)) is { } max && min <= max
            ? (min, max)
            : null;
}
