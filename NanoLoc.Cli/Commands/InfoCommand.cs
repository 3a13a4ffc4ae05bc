using System.CommandLine;
using NanoLoc.Studies;
using NanoLoc.Smlm;

namespace NanoLoc.Cli;

internal sealed class InfoCommand : ToolCommand
{
    private readonly Argument<string> file = new("FILE") { Description = "A movie, localizations, a stack or a trace." };
    private readonly LocalizationOptions localizations = new();

    public InfoCommand() : base("info", "Describe a file.")
    {
        Add(file);
        localizations.AddTo(this);
    }

    // Localizations come last, because a text table may have any extension.
    protected override Report Run(ParseResult args, Terminal terminal, CancellationToken cancellation) =>
        args.GetRequiredValue(file) switch
        {
            var path when Movie.IsMovie(path) => DescribeMovie(path, args, terminal, cancellation),
            var path when TraceFile.IsTraceFile(path) => StackReport.Of(TraceFile.Load(path)),
            var path when StackFile.IsStackFile(path) => StackReport.Of(StackFile.Load(path), terminal),
            var path => DescribeLocalizations(path, args, terminal, cancellation),
        };

    private Report DescribeMovie(string path, ParseResult args, Terminal terminal, CancellationToken cancellation) =>
        localizations.HasFilters(args)
            ? throw new ArgumentException($"{path}: this is a movie, and the filters are for localizations.")
            : MovieReport.Of(path, terminal, cancellation);

    private Report DescribeLocalizations(string path, ParseResult args, Terminal terminal, CancellationToken cancellation)
    {
        var (loaded, kept) = localizations.Load(path, args, terminal, cancellation);
        return LocalizationReport.Of(path, loaded.Format, kept, loaded.Data.Count);
    }
}
