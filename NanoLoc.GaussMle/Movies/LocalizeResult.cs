using NanoLoc.Common;
using NanoLoc.Smlm;

namespace NanoLoc.GaussMle;

/// <summary>The localizations of a movie, and what became of the other spots.</summary>
[TypeFormatterSource]
public sealed class LocalizeResult : IHtmlView
{
    internal LocalizeResult(Smld localizations) => Localizations = localizations;

    /// <summary>In the order of their frames. The metadata has the settings under <c>localize</c>.</summary>
    public Smld Localizations { get; }

    /// <summary>The number of frames that were searched.</summary>
    public int FrameCount { get; internal init; }

    /// <summary>The number of spots that were detected, dropped ones included.</summary>
    public long Spots => Localizations.Count + Dropped.Values.Sum();

    /// <summary>
    /// How many spots were dropped for each cause that occurred: a <see cref="FitStatus"/> in snake case, <c>faint</c> or
    /// <c>duplicate</c>.
    /// </summary>
    public IReadOnlyDictionary<string, long> Dropped { get; internal init; } = new Dictionary<string, long>();

    /// <summary>The camera values that were not given, such as <c>baseline 0 ADU</c>.</summary>
    public IReadOnlyList<string> Assumed { get; internal init; } = [];

    /// <summary>What the user should know: a cut-off file, or settings that do not suit the data.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>The wall time of reading, detecting and fitting, which run side by side.</summary>
    public TimeSpan Elapsed { get; internal init; }

    /// <summary>What became of the spots, and the localizations, as HTML. A notebook shows this.</summary>
    public string ToHtml() => Html.Card(nameof(LocalizeResult), [Html.Facts(
    [
        ("frames", Html.Number(FrameCount)),
        ("spots", Html.Number(Spots)),
        .. Dropped.Select(cause => ($"dropped: {cause.Key}", Html.Number(cause.Value))),
        .. Assumed.Select(value => ("assumed", value)),
    ])], Warnings) + Localizations.ToHtml();

    /// <inheritdoc/>
    public override string ToString() => string.Join(Environment.NewLine,
    [
        $"{Localizations.Count} localizations from {Spots} spots in {FrameCount} frames",
        .. Dropped.Select(cause => $"dropped: {cause.Value} {cause.Key}"),
        .. Assumed.Count == 0 ? [] : new[] { $"assumed: {string.Join(", ", Assumed)}" },
        .. Warnings.Select(warning => $"warning: {warning}"),
    ]);
}
