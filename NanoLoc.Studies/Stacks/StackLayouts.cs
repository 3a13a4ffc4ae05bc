namespace NanoLoc.Studies;

/// <summary>The metrics of one step of one trace.</summary>
internal readonly record struct StepRow(long Trace, StepMetrics Metrics)
{
    public static StepRow[] Of(SimulatedTrace trace) => [.. trace.Metrics.Select(metrics => new StepRow(trace.Index, metrics))];
}

/// <summary>The tables of a stack file. A change here is a new version of the stack, trace and checkpoint formats.</summary>
internal static class StackLayouts
{
    public static Layout<TraceResult> Results(int dimensions) =>
        new Layout<TraceResult>(cells => new()
        {
            Index = cells.Long(),
            Estimate = cells.Param(dimensions),
            Param = cells.Param(dimensions),
            Std = cells.Real(),
            Photons = cells.Long(),
            BackgroundPhotons = cells.Long(),
            Steps = cells.Int(int.MaxValue - 1),
            Time = cells.Real(),
            Upgrades = cells.Int(),
            Caveats = (Caveats)cells.Int((int)CaveatMessages.All),
        })
        .Whole("trace", (in r) => r.Index)
        .Param("", dimensions, (in r) => r.Estimate)
        .Param("true_", dimensions, (in r) => r.Param)
        .Real("std", (in r) => r.Std, "nm")
        .Whole("photons", (in r) => r.Photons)
        .Whole("background_photons", (in r) => r.BackgroundPhotons)
        .Whole("steps", (in r) => r.Steps)
        .Real("time", (in r) => r.Time)
        .Whole("upgrades", (in r) => r.Upgrades)
        .Whole("caveats", (in r) => (int)(r.Caveats & CaveatMessages.All))
        .Real("error", (in r) => r.Error, "nm");

    public static Layout<StepRow> Steps(int dimensions)
    {
        var layout = new Layout<StepRow>(cells => new(cells.Long(), new()
        {
            Step = cells.Int(),
            Estimate = cells.Param(dimensions),
            Error = cells.Real(),
            Photons = cells.Long(),
            BackgroundPhotons = cells.Long(),
            Time = cells.Real(),
            Sbr = cells.Real(),
            Upgrades = cells.Int(),
            Covariance = new(
                XX: cells.Real(), XY: From(2, cells), YY: From(2, cells),
                XZ: From(3, cells), YZ: From(3, cells), ZZ: From(3, cells)),
        }))
        .Whole("trace", (in r) => r.Trace)
        .Whole("step", (in r) => r.Metrics.Step)
        .Param("", dimensions, (in r) => r.Metrics.Estimate)
        .Real("error", (in r) => r.Metrics.Error, "nm")
        .Whole("photons", (in r) => r.Metrics.Photons)
        .Whole("background_photons", (in r) => r.Metrics.BackgroundPhotons)
        .Real("time", (in r) => r.Metrics.Time)
        .Real("sbr", (in r) => r.Metrics.Sbr)
        .Whole("upgrades", (in r) => r.Metrics.Upgrades);

        (string Axes, Getter<StepRow, double> Get)[] covariance =
        [
            ("xx", (in r) => r.Metrics.Covariance.XX), ("xy", (in r) => r.Metrics.Covariance.XY),
            ("yy", (in r) => r.Metrics.Covariance.YY), ("xz", (in r) => r.Metrics.Covariance.XZ),
            ("yz", (in r) => r.Metrics.Covariance.YZ), ("zz", (in r) => r.Metrics.Covariance.ZZ),
        ];
        foreach (var (axes, get) in covariance.Take(dimensions * (dimensions + 1) / 2))
            layout.Real($"cov_{axes}", get, "nm^2");
        return layout.Real("std", (in r) => r.Metrics.Std, "nm");

        double From(int dimension, Cells cells) => dimensions >= dimension ? cells.Real() : 0;
    }

    /// <summary>A curve, for other programs to read. We load it from its sums.</summary>
    public static Layout<CurvePoint> Curve(string by, int dimensions) => new Layout<CurvePoint>()
        .Whole(by, (in p) => p.At)
        .Whole("running", (in p) => p.Running)
        .Real("rmse", (in p) => p.Rmse, "nm")
        .Real("median_error", (in p) => p.MedianError, "nm")
        .Real("error_q10", (in p) => p.ErrorQuantile(0.1), "nm")
        .Real("error_q90", (in p) => p.ErrorQuantile(0.9), "nm")
        .Position("bias_", dimensions, (in p) => p.Bias)
        .Real("mean_std", (in p) => p.MeanStd, "nm")
        .Real("rms_std", (in p) => p.RmsStd, "nm")
        .Real("coverage_50", (in p) => p.Coverage(0.5))
        .Real("coverage_95", (in p) => p.Coverage(0.95));
}
