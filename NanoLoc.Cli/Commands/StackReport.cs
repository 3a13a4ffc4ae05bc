using System.Text.Json.Nodes;

namespace NanoLoc.Cli;

/// <summary>How every command reports a stack.</summary>
internal static class StackReport
{
    private static readonly double[] SharesShown = [0, 0.1, 0.2, 0.4, 0.7, 1];

    public static JsonObject Json(TraceStack stack, double seconds) => new()
    {
        ["traces"] = stack.Count,
        ["seed"] = stack.Seed,
        ["backend"] = stack.BackendName,
        ["seconds"] = seconds,
        ["rmse"] = stack.Rmse,
        ["rms_std"] = stack.RmsStd,
        ["median_error"] = stack.MedianError,
        ["mean_photons"] = stack.MeanPhotons,
        ["mean_background_photons"] = stack.MeanBackgroundPhotons,
        ["rmse_by_step"] = new JsonArray([.. stack.RmseByStep.Select(rmse => JsonValue.Create(rmse))]),
    };

    /// <summary>The summary, and a few points of the curve by photons.</summary>
    public static string Text(TraceStack stack, double seconds)
    {
        var curve = stack.ByPhotons;
        var rows = SharesShown
            .Select(share => curve.First(point => point.At >= Math.Round(share * curve[^1].At)))
            .Distinct()
            .Select(p => $"{p.At,7} {p.Rmse,9:0.00} {p.MedianError,10:0.00} {p.MeanStd,8:0.00} {100 * p.Coverage(0.95),13:0.0}%");
        return string.Join(
            Environment.NewLine,
            [
                stack.ToString(),
                "",
                "photons   rmse/nm  median/nm   std/nm  in 95% region",
                .. rows,
                "",
                $"{stack.Count} traces in {seconds:0.00} s on {stack.BackendName}, seed {stack.Seed}",
            ]);
    }
}
