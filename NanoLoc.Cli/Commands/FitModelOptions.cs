using System.CommandLine;
using NanoLoc.GaussMle;

namespace NanoLoc.Cli;

/// <summary>The options that choose the model of a box's fit.</summary>
internal sealed class FitModelOptions
{
    private readonly Option<string> model = new Option<string>("--model")
    {
        Description = "Fit x, y, photons and background; with s also the width, with sxsy two widths, with z the depth.",
        DefaultValueFactory = _ => "xynb",
    }.AcceptOnlyFromAmong("xynb", "xynbs", "xynbsxsy", "xynbz");

    private readonly NumberOption sigma = new("--sigma", "PX", "The spot's width, or its rough value if fitted. [default: 1.3]");

    private readonly Option<string?> calibration = new("--z-calibration")
    {
        HelpName = "F.yaml",
        Description = "For xynbz: a file from 'nanoloc calibrate-z' or from Picasso.",
    };

    private readonly Option<string?> astigmatism = new("--astigmatism")
    {
        HelpName = "SX0,SY0,GAMMA,D[,AX,AY,BX,BY]",
        Description =
            "For xynbz without a file: the widths at their foci in pixels, half the foci's gap and the depth of focus in nm.",
    };

    public Option[] All => [model, sigma, calibration, astigmatism];

    public FitModel Of(ParseResult args) => (args.GetValue(model), Lens(args), args.GetValue(sigma)) switch
    {
        ("xynbz", null, _) => throw new ArgumentException("xynbz needs a calibration: give --z-calibration or --astigmatism."),
        ("xynbz", _, not null) => throw new ArgumentException("xynbz takes its widths from the calibration: drop --sigma."),
        ("xynbz", var lens, _) => FitModel.Xynbz(lens),
        (_, not null, _) => throw new ArgumentException("A calibration needs --model xynbz."),
        ("xynbs", _, var width) => FitModel.Xynbs(width ?? FitModel.DefaultSigma),
        ("xynbsxsy", _, var width) => FitModel.Xynbsxsy(width ?? FitModel.DefaultSigma),
        (_, _, var width) => FitModel.Xynb(width ?? FitModel.DefaultSigma),
    };

    private Astigmatism? Lens(ParseResult args)
    {
        var (path, numbers) = (args.GetValue(calibration), args.GetValue(astigmatism));
        if (path is not null)
        {
            var loaded = numbers is null
                ? ZCalibration.Load(path)
                : throw new ArgumentException("Give --z-calibration or --astigmatism, not both.");
            return loaded.Astigmatism.Stretch(loaded.Magnification);
        }

        return numbers?.Split(',').Select(NumberOption.TryParse).ToArray() switch
        {
            null => null,
            [{ } x, { } y, { } gamma, { } d] => new(x, y, gamma, d),
            [{ } x, { } y, { } gamma, { } d, { } ax, { } ay, { } bx, { } by] => new(x, y, gamma, d, ax, ay, bx, by),
            _ => throw new ArgumentException($"--astigmatism is '{numbers}', but takes 4 or 8 numbers: {astigmatism.HelpName}."),
        };
    }
}
