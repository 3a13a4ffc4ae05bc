using System.Text.RegularExpressions;
using NanoLoc.Common;

namespace NanoLoc.Studies;

/// <summary>A script for <c>sbatch</c>, which is submitted from the study's folder. So no path stands in a directive.</summary>
/// <param name="FileName">The script's name in that folder.</param>
/// <param name="Directives">The options of <c>sbatch</c>.</param>
/// <param name="Command">The one command, already quoted.</param>
internal sealed partial record BatchScript(string FileName, string[] Directives, string Command)
{
    public string Text => string.Join('\n', ["#!/bin/sh", .. Directives.Select(option => $"#SBATCH {option}"), $"exec {Command}", ""]);

    /// <summary>The job array. Each task resumes its shard.</summary>
    public static BatchScript ForShards(SlurmOptions options, string name, string folder, IEnumerable<int> shards, int count) => new(
        "shards.sh",
        [
            .. Shared(options, options.Partition),
            .. Option("gres", options.Gpus, GpuForm(), "a count or type:count, such as 1 or a100:1", prefix: "gpu:"),
            .. options.Cpus is { } cpus ? [$"--cpus-per-task={Require.Between(cpus, 1, 4096, "The number of cores")}"] : (string[])[],
            $"--job-name={name}", $"--array={Shard.Ranges(shards)}", "--output=shard-%a.log",
        ],
        $"{Quote([.. options.Tool, "task", folder, "--backend", options.Backend ?? (options.Gpus is null ? "cpu" : "auto")])} \\\n"
        + $"    --shard \"$SLURM_ARRAY_TASK_ID/{count}\" --threads \"${{SLURM_CPUS_PER_TASK:-${{SLURM_CPUS_ON_NODE:-1}}}}\"");

    /// <summary>The merge. If a shard fails, Slurm cancels it and does not leave it waiting for ever.</summary>
    public static BatchScript ForMerge(SlurmOptions options, string name, string folder, string output) => new(
        "merge.sh",
        [.. Shared(options, options.MergePartition ?? options.Partition), $"--job-name={name}", "--kill-on-invalid-dep=yes", "--output=merge.log"],
        Quote([.. options.Tool, "merge", folder, "--out", output]) + (options.Overwrite ? " --overwrite" : ""));

    /// <summary>Words that a POSIX shell takes as they are.</summary>
    public static string Quote(params IEnumerable<string> words) => string.Join(
        ' ', words.Select(word => PlainWord().IsMatch(word) ? word : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'"));

    private static string[] Shared(SlurmOptions options, string? partition) =>
    [
        .. options.SbatchOptions.Select(option => Checked("An sbatch option", option, OptionForm(), "--name=value, without blanks or quotes")),
        .. Option("partition", partition, NameForm(), "a name"),
        .. Option("account", options.Account, NameForm(), "a name"),
        .. Option("time", options.Time, TimeForm(), "minutes, hours:minutes:seconds or days-hours, such as 90, 2:00:00 or 1-12"),
        .. Option("mem", options.Memory, MemoryForm(), "a size, such as 500M or 4G"),
        "--nodes=1", "--ntasks=1", "--open-mode=append",
    ];

    private static string[] Option(string name, string? value, Regex form, string expected, string prefix = "") =>
        value is null ? [] : [$"--{name}={prefix}{Checked($"Slurm's --{name}", value, form, expected)}"];

    /// <summary>A directive has no reliable quoting, so what would need it is refused.</summary>
    private static string Checked(string what, string value, Regex form, string expected) =>
        form.IsMatch(value) ? value : throw new ArgumentException($"{what} must be {expected}, but is {TextFile.Quote(value)}.");

    [GeneratedRegex(@"\A[A-Za-z0-9_./:,+-]+\z")]
    private static partial Regex PlainWord();

    [GeneratedRegex(@"\A[\w.,@+-]+\z")]
    private static partial Regex NameForm();

    [GeneratedRegex(@"\A(([0-9]+-)?[0-9]+(:[0-9]+){0,2}|(?i:unlimited|infinite))\z")]
    private static partial Regex TimeForm();

    [GeneratedRegex(@"\A([\w.-]+:)?[1-9][0-9]*\z")]
    private static partial Regex GpuForm();

    [GeneratedRegex(@"\A[0-9]+(?i:[KMGT]B?)?\z")]
    private static partial Regex MemoryForm();

    [GeneratedRegex("""\A--[a-z][a-z-]*(=[^\s\p{C}"'\\#]+)?\z""")]
    private static partial Regex OptionForm();
}
