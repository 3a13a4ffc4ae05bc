using System.CommandLine;
using System.Text.Json.Nodes;
using NanoLoc.GaussMle;
using NanoLoc.Smlm;

namespace NanoLoc.Cli;

internal sealed class CalibrateZCommand : ToolCommand
{
    private readonly Argument<string> stack = new("BEADS") { Description = "A z-stack of beads that passes through the focus." };

    private readonly Option<string> output = new("--out")
    {
        Description = "The calibration, for 'nanoloc localize --z-calibration' and for Picasso.",
        HelpName = "F.yaml",
        Required = true,
    };

    private readonly NumberOption step =
        new("--step", "NM", "How far the focus moves into the sample at each step; negative if out of it.") { Required = true };

    private readonly Option<int> framesPerStep = new("--frames-per-step")
    {
        Description = "The frames at each position.",
        HelpName = "N",
        DefaultValueFactory = _ => 1,
    };

    private readonly NumberOption magnification =
        new("--magnification", "FACTOR", "Sample depth over stage travel: about 0.79 for water under oil. [default: 1]");

    private readonly MovieOptions search = new();

    public CalibrateZCommand() : base("calibrate-z", "Make an astigmatism calibration from a z-stack of beads.")
    {
        Add(stack);
        foreach (var option in (Option[])[output, step, framesPerStep, magnification])
            Add(option);
        search.AddTo(this);
    }

    protected override Report Run(ParseResult args, Terminal terminal, CancellationToken cancellation)
    {
        var target = args.GetRequiredValue(output);
        using var movie = Movie.Open(args.GetRequiredValue(stack));
        OutputPaths.RequireExtension(target, ".yaml", ".yml");
        OutputPaths.Check([target], movie.Files);

        var options = search.Read(args, terminal);
        using var backend = options.Backend!;
        options = options with { Model = FitModel.Xynbsxsy(search.Sigma(args) ?? FitModel.DefaultSigma) };
        var (calibration, fits) = terminal.WithProgress("fitting beads", MovieOptions.FrameCount(movie, options), progress =>
            Localizer.CalibrateZ(movie, args.GetValue(step)!.Value, options, args.GetValue(framesPerStep),
                args.GetValue(magnification) ?? 1, progress, cancellation));
        MovieOptions.Tell(fits, terminal);
        calibration.Save(target);

        var lens = calibration.Astigmatism;
        var json = new JsonObject
        {
            ["frames"] = fits.FrameCount,
            ["beads"] = calibration.Beads,
            ["z_min"] = lens.ZMin,
            ["z_max"] = lens.ZMax,
            ["backend"] = backend.Name,
            ["seconds"] = fits.Elapsed.TotalSeconds,
        };
        return new Report(json, Report.Table(movie.ToString(),
        [
            ("beads", $"{calibration.Beads}"),
            ("calibration", $"{calibration}, in {target}"),
            .. new[] { lens.ZMin, 0, lens.ZMax }.Select(z =>
                ($"sigma at {z:F0} nm", $"{lens.Widths(z).X:F2} px in x, {lens.Widths(z).Y:F2} px in y")),
        ]));
    }
}
