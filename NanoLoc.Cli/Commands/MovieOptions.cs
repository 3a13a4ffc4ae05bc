using System.CommandLine;
using NanoLoc.GaussMle;
using NanoLoc.Smlm;

namespace NanoLoc.Cli;

/// <summary>The options of the commands that search a movie: the camera, detection, and where to compute.</summary>
internal sealed class MovieOptions
{
    private readonly NumberOption pixelSize = new("--pixel-size", "NM", "The size of a pixel in the sample.") { Required = true };
    private readonly Option<string?> baseline = MapOption("--baseline", "ADU", "The count in the dark. [assumed: 0]");
    private readonly Option<string?> sensitivity = MapOption("--sensitivity", "E_PER_ADU", "Electrons per count. [assumed: 1]");
    private readonly NumberOption gain = new("--gain", "G", "The EM gain. [assumed: none]");
    private readonly Option<string?> readNoise = MapOption("--read-noise", "E_RMS", "In electrons, not squared. [assumed: 0]");
    private readonly Option<string?> efficiency = MapOption("--quantum-efficiency", "QE", "Electrons per photon. [default: 1]");

    private readonly NumberOption saturation =
        new("--saturation", "ADU", "Drop spots that reach this count. [default: the most that the pixel type holds]");

    private readonly NumberOption threshold =
        new("--threshold", "SD", "How far a spot must stand out from the local noise. [default: 5]");

    private readonly NumberOption sigma = new("--sigma", "PX", "The spots' rough width in focus. [default: 1.3]");
    private readonly Option<int?> box =
        new("--box") { HelpName = "PX", Description = "The box's edge. [default: from the width]" };
    private readonly Option<string?> frames = new("--frames") { HelpName = "FIRST:LAST", Description = "Counted from 1." };
    private readonly BackendOptions backend = new();

    public void AddTo(Command command)
    {
        Option[] options =
            [pixelSize, baseline, sensitivity, gain, readNoise, efficiency, saturation, threshold, sigma, box, frames];
        foreach (var option in options)
            command.Add(option);
        backend.AddTo(command);
    }

    public double? Sigma(ParseResult args) => args.GetValue(sigma);

    /// <summary>Everything but the model. The caller disposes of the back end.</summary>
    public LocalizeOptions Read(ParseResult args, Terminal terminal)
    {
        var defaults = new LocalizeOptions(args.GetValue(pixelSize)!.Value);
        return defaults with
        {
            Camera = new()
            {
                Baseline = Map(args, baseline),
                Sensitivity = Map(args, sensitivity),
                EmGain = args.GetValue(gain),
                ReadNoise = Map(args, readNoise),
                QuantumEfficiency = Map(args, efficiency),
                Saturation = args.GetValue(saturation),
            },
            Threshold = args.GetValue(threshold) ?? defaults.Threshold,
            BoxSize = args.GetValue(box),
            Frames = args.GetValue(frames) is { } range ? FrameRange(range) : null,
            Threads = backend.Threads(args),
            Backend = backend.Open(args, terminal),
        };
    }

    /// <summary>How many frames a run will search, for its progress bar.</summary>
    public static long FrameCount(Movie movie, LocalizeOptions options) =>
        options.Frames is var (first, last) ? Math.Min(last, movie.FrameCount) - first + 1 : movie.FrameCount;

    public static void Tell(LocalizeResult result, Terminal terminal)
    {
        if (result.Assumed.Count > 0)
            terminal.Note($"assumed: {string.Join(", ", result.Assumed)}");
        foreach (var warning in result.Warnings)
            terminal.Warn(warning);
    }

    private static Option<string?> MapOption(string name, string unit, string description) =>
        new(name) { HelpName = $"{unit}|MAP", Description = description };

    private static PixelMap? Map(ParseResult args, Option<string?> option) => args.GetValue(option) switch
    {
        null => null,
        var text when NumberOption.TryParse(text) is { } number => new PixelMap(number),
        var path when Movie.IsMovie(path) => CameraResponse.ReadMap(path),
        var text => throw new ArgumentException(
            $"{option.Name} is '{text}', but must be a number with a decimal point, or a .tif or .npy image."),
    };

    private static (int, int) FrameRange(string text) =>
        NumberRange.TryParse(text) is var (first, last) && first == Math.Floor(first) && last == Math.Floor(last)
            ? (double.IsFinite(first) ? int.CreateSaturating(first) : 1, int.CreateSaturating(last))
            : throw new ArgumentException($"--frames is '{text}', but must be a rising range like 100:2000, 100: or :2000.");
}
