using System.Globalization;

namespace NanoLoc.Studies;

/// <summary>Reads the <c>[inference]</c> section.</summary>
internal static class InferenceReader
{
    public static IInferenceMethod Read(Section section) => section.ReadKind<IInferenceMethod>(("bayes-grid", ReadBayesGrid));

    private static BayesGrid ReadBayesGrid(Section s)
    {
        s.Allow("kind", "x", "y", "z", "alpha", "noise", "prior_center", "prior_std");
        var isGaussian = s.Find("prior_center") is not null || s.Find("prior_std") is not null;
        return new(
            ReadAxis(s["x"]), OptionalAxis(s.Find("y")), OptionalAxis(s.Find("z")), RateAxis(s.Find("alpha")), RateAxis(s.Find("noise")),
            isGaussian ? Prior.Gaussian(s["prior_center"].Position, s["prior_std"].Number) : null);
    }

    private static Axis? OptionalAxis(Setting? setting) => setting is null ? null : ReadAxis(setting);

    /// <summary>Null where the rate is known, which it is unless the section says otherwise.</summary>
    private static Axis? RateAxis(Setting? setting) => setting is null || setting.Is("known") ? null : ReadAxis(setting, "\"known\", ");

    private static Axis ReadAxis(Setting setting, string otherForms = "") => setting.Check(() =>
    {
        if (setting.Value is not string text)
            return Axis.Of(setting.Items.Select(item => item.Number));
        return text.Split(':').Select(ParseNumber).ToArray() is [{ } start, { } step, { } stop]
            ? Axis.Range(start, step, stop)
            : throw setting.Expected($"{otherForms}\"start:step:stop\" with decimal points, or a list of values");
    });

    private static double? ParseNumber(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : null;
}
