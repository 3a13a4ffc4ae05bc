using System.CommandLine;
using NanoLoc.Plots;

namespace NanoLoc.Cli;

/// <summary>One of the figures of <c>nanoloc plot</c>, with the options that apply to it.</summary>
internal abstract class PlotKind
{
    /// <summary>What the figure shows, for messages.</summary>
    public abstract string Subject { get; }

    public abstract Option[] Options { get; }

    public static bool IsExperiment(string path) => path.EndsWith(".toml", StringComparison.OrdinalIgnoreCase);

    public static bool IsGiven(Option option, ParseResult args) => args.GetResult(option) is { Implicit: false };

    /// <summary>Returns the figure, and whatever else is to be printed.</summary>
    public abstract (Figure, Report) Draw(string[] paths, ParseResult args, Terminal terminal, CancellationToken cancellation);

    protected static (Figure, Report) Alone(Figure figure) => (figure, new([], ""));

    /// <summary>Refuses options that only a new simulation could follow.</summary>
    protected static void RefuseForSaved(string path, ParseResult args, params Option[] options)
    {
        if (Array.Find(options, option => IsGiven(option, args)) is { } given)
            throw new ArgumentException($"{given.Name} needs an experiment file, but {path} holds finished results.");
    }
}
