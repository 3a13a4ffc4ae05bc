using System.CommandLine;

namespace NanoLoc.Cli;

/// <summary>The options of every computing command that choose where it runs.</summary>
internal sealed class BackendOptions
{
    private readonly Option<string> backend = new Option<string>("--backend")
    {
        Description = "Where to compute.",
        DefaultValueFactory = _ => "auto",
    }.AcceptOnlyFromAmong("auto", "cpu");

    private readonly Option<int?> threads = new("--threads")
    {
        Description = "The most CPU threads to use. [default: all cores]",
        HelpName = "N",
    };

    public Option[] All => [backend, threads];

    public void AddTo(Command command) => Array.ForEach(All, command.Add);

    /// <summary>The limit on CPU threads, for work that stays on the CPU whatever the back end.</summary>
    public int? Threads(ParseResult args) => args.GetValue(threads);

    /// <summary>Opens the chosen back end, and says which it is.</summary>
    public IInferenceBackend Open(ParseResult args, Terminal terminal)
    {
        var opened = new CpuBackend(args.GetValue(threads));
        if (args.GetValue(backend) == "auto")
            terminal.Note($"back end: {opened.Name} ({opened.Description})");
        return opened;
    }
}
