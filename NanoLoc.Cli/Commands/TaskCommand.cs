using System.CommandLine;
using NanoLoc.Studies;

namespace NanoLoc.Cli;

internal sealed class TaskCommand : ToolCommand
{
    private readonly Argument<string> folder = new("FOLDER") { Description = "The study's folder, which has its plan." };
    private readonly Option<string> shard = new StudyOptions().Shard;
    private readonly BackendOptions backendOptions = new();

    public TaskCommand() : base("task", "Run or resume one shard of a submitted study, as its Slurm jobs do.")
    {
        shard.Required = true;
        Add(folder);
        Add(shard);
        backendOptions.AddTo(this);
    }

    public static Report Finished(string folder, Shard shard, long traces) => new(
        new() { ["shard"] = shard.ToString(), ["traces"] = traces, ["folder"] = folder },
        $"shard {shard} is finished: {traces} traces in {folder}");

    protected override Report Run(ParseResult args, Terminal terminal, CancellationToken cancellation)
    {
        var (path, part) = (args.GetRequiredValue(folder), Shard.Parse(args.GetRequiredValue(shard)));
        using var backend = backendOptions.Open(args, terminal);
        return Finished(path, part, Sweep.RunPlanned(path, part, backend, cancellation));
    }
}
