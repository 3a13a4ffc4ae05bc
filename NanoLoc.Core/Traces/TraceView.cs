using NanoLoc.Common;
using static NanoLoc.Common.Html;

namespace NanoLoc;

/// <summary>How a notebook shows a trace.</summary>
internal static class TraceView
{
    public static string Of(SimulatedTrace trace)
    {
        var facts = Facts(
            ("policy", trace.Policy.Name),
            ("method", trace.Method.Name),
            ("seed, index", FormattableString.Invariant($"{trace.Seed}, {trace.Index}")),
            ("steps", Number(trace.Steps)),
            ("upgrades", Number(trace.Upgrades)),
            ("photons", $"{Number(trace.Photons)}, of which {Number(trace.BackgroundPhotons)} background"),
            ("truth", trace.Param.ToString()),
            ("estimate", trace.Estimate.ToString()),
            ("error", $"{Number(trace.Error, 3)} nm"),
            ("std", $"{Number(trace.Std, 3)} nm"));
        var steps = Chart.Thin(trace.Metrics);
        var errors = Chart.Errors("error", "std", steps.ConvertAll(step => ((double)step.Photons, step.Error, step.Std)));
        return Card(nameof(SimulatedTrace), [facts, Path(trace, steps).ToString(), errors.ToString()], trace.Warnings);
    }

    /// <summary>The way of the estimate to the truth: in the plane of x and y, or in 1D as x against the photons.</summary>
    private static Chart Path(SimulatedTrace trace, List<StepMetrics> steps)
    {
        var isLine = trace.Param.Position.Dimensions == 1;
        (double X, double Y) Point(Position position, long photons) => isLine ? (photons, position.X) : (position.X, position.Y);

        var path = steps.ConvertAll(step => Point(step.Estimate.Position, step.Photons));
        var truth = Point(trace.Param.Position, trace.Photons);
        List<(double X, double Y)> all = [.. path, truth];
        var (x, y) = isLine
            ? (ChartAxis.Over("photons", all.Select(point => point.X)), ChartAxis.Over("x (nm)", all.Select(point => point.Y)))
            : ChartAxis.Map("nm", all, isImage: false);
        return new Chart(x, y)
            .Line("path", Chart.Grey, path)
            .Dot("estimate", Chart.Blue, path[^1])
            .Dot("truth", Chart.Orange, truth, isRing: true);
    }
}
