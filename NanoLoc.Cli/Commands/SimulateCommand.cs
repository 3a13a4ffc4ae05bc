using System.CommandLine;
using System.Diagnostics;
using NanoLoc.Studies;

namespace NanoLoc.Cli;

internal sealed class SimulateCommand : ToolCommand
{
    private readonly Argument<string> experimentPath = new("EXP.toml") { Description = "The emitter, policy, inference and stop." };
    private readonly Option<int?> traces = Valued<int?>("--traces", "N", "The number of traces. [default: the file's, or 1000]");
    private readonly Option<long?> seed = Valued<long?>("--seed", "S", "The seed. [default: the file's, or 1]");
    private readonly Option<string> output = Valued<string>("--out", "F.csv", "Write each trace's result.");
    private readonly Option<string> log = Valued<string>("--log", "F.csv", "Write every measurement, as 'infer' reads them.");
    private readonly Option<string> curves = Valued<string>("--curves", "F.csv", "Write the statistics by step and by photons.");
    private readonly BackendOptions backendOptions = new();

    public SimulateCommand() : base("simulate", "Simulate localizations, and show the first one and the statistics of all.")
    {
        Add(experimentPath);
        foreach (var option in new Option[] { traces, seed, output, log, curves })
            Add(option);
        backendOptions.AddTo(this);
    }

    protected override Report Run(ParseResult args, Terminal terminal, CancellationToken cancellation)
    {
        var file = ExperimentFile.Load(args.GetRequiredValue(experimentPath));
        var (experiment, count) = (file.Experiment, args.GetValue(traces) ?? file.Traces);
        var (outPath, logPath, curvesPath) = (args.GetValue(output), args.GetValue(log), args.GetValue(curves));
        if (count < 1)
            throw new ArgumentException($"--traces must be 1 or more, but is {count}.");
        OutputPaths.RequireExtension(outPath, ".csv");
        OutputPaths.Check([outPath, logPath, curvesPath], file.Path);

        using var backend = backendOptions.Open(args, terminal);
        using var logWriter = logPath is null ? null : new MeasurementLogWriter(logPath);
        var options = new StackOptions
        {
            Seed = args.GetValue(seed) ?? file.Seed,
            Backend = backend,
            OnTrace = logWriter is null ? null : logWriter.Add,
        };
        var watch = Stopwatch.StartNew();
        var stack = Blame.On(file.Path, () => terminal.WithProgress(
            "traces", count, progress => Simulation.RunStack(experiment, count, options with { Progress = progress }, cancellation)));
        var seconds = watch.Elapsed.TotalSeconds;

        logWriter?.Commit();
        if (outPath is not null)
            ResultTable.Save(outPath, stack);
        if (curvesPath is not null)
            ResultTable.SaveCurves(curvesPath, stack);
        foreach (var warning in stack.Warnings)
            terminal.Warn(warning);

        if (WantsJson(args))
            return new(StackReport.Json(stack, seconds), "");
        var first = Simulation.Localize(experiment, stack.Seed, stack.Results[0].Index, backend, cancellation);
        var gap = Environment.NewLine + Environment.NewLine;
        return new([], count == 1 ? first.ToString() : first + gap + StackReport.Text(stack, seconds));
    }
}
