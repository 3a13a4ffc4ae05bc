using System.Globalization;
using System.Text.Json.Nodes;
using NanoLoc.Cli;

namespace NanoLoc.Tests;

/// <summary>Runs the command line in this process.</summary>
internal static class Tool
{
    public static (int ExitCode, string Output, string Error) Run(params object[] args)
    {
        // The tool's own process has no culture but the invariant one.
        var culture = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        try
        {
            using StringWriter output = new(), error = new();
            var words = args.Select(arg => Convert.ToString(arg, CultureInfo.InvariantCulture)!).ToArray();
            var exitCode = Program.Run(words, new Terminal(output, error, IsInteractive: false), CancellationToken.None);
            return (exitCode, output.ToString(), error.ToString());
        }
        finally
        {
            CultureInfo.CurrentCulture = culture;
        }
    }

    /// <summary>Runs a command that must succeed, and returns its JSON.</summary>
    public static JsonNode Json(params object[] args)
    {
        var (exitCode, output, error) = Run([.. args, "--json"]);
        Assert.That(exitCode, Is.Zero, error);
        return JsonNode.Parse(output)!;
    }

    /// <summary>Runs a command that must be refused as bad input, and returns its message.</summary>
    public static string Refusal(params object[] args)
    {
        var (exitCode, output, error) = Run(args);
        Assert.That((exitCode, output), Is.EqualTo((ExitCode.BadInput, "")), error);
        return error;
    }
}
