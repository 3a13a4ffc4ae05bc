using System.CommandLine;

namespace NanoLoc.Cli;

/// <summary>What a bound takes as unknown beside the position.</summary>
internal sealed class UnknownsOption : Option<string>
{
    public UnknownsOption() : base("--unknowns")
    {
        Description =
            "What is unknown beside the position. With total-rate, only the split of the photons between exposures counts.";
        DefaultValueFactory = _ => "total-rate";
        this.AcceptOnlyFromAmong("total-rate", "none", "alpha", "alpha-and-noise");
    }

    public Unknowns Of(ParseResult args) =>
        Enum.Parse<Unknowns>(args.GetRequiredValue(this).Replace("-", "", StringComparison.Ordinal), ignoreCase: true);
}
