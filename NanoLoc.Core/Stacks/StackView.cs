using NanoLoc.Common;
using static NanoLoc.Common.Html;

namespace NanoLoc;

/// <summary>How a notebook shows a stack.</summary>
internal static class StackView
{
    public static string Of(TraceStack stack)
    {
        var facts = Facts(
            ("policy", stack.PolicyName),
            ("method", stack.MethodName),
            ("seed", FormattableString.Invariant($"{stack.Seed}")),
            ("traces", Number(stack.Count)),
            ("mean photons", $"{Number(stack.MeanPhotons)}, of which {Number(stack.MeanBackgroundPhotons, 3)} background"),
            ("RMSE", $"{Number(stack.Rmse, 3)} nm"),
            ("RMS std", $"{Number(stack.RmsStd, 3)} nm"),
            ("median error", $"{Number(stack.MedianError, 3)} nm"),
            ("in the 95% region", $"{Number(100 * stack.ByStep[^1].Coverage(0.95), 3)}%"));
        var curve = Chart.Thin(stack.ByPhotons).ConvertAll(point => ((double)point.At, point.Rmse, point.RmsStd));
        return Card(nameof(TraceStack), [facts, Chart.Errors("RMSE", "RMS std", curve).ToString()], stack.Warnings);
    }
}
