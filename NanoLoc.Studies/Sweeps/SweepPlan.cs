using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using NanoLoc.Common;

namespace NanoLoc.Studies;

/// <summary>One setting of a plan. It has all that another machine needs to run it, unless it was made in C#.</summary>
internal sealed record PlannedStack(
    string[] Values, string? Path, string? Text, string Fingerprint, int Traces, long Seed, bool Steps)
{
    /// <summary>As much of a header as a plan knows.</summary>
    private StackHeader Header => new()
    {
        Experiment = new(Text, Path, Fingerprint),
        Seed = Seed,
        Traces = Traces,
        HasSteps = Steps,
        Policy = "",
        Method = "",
        Backend = "",
        Dimensions = 0,
    };

    public static PlannedStack Of(string[] values, StackRun run)
    {
        var (text, path, fingerprint) = run.Header(backend: "").Experiment;
        var fullPath = path is null ? null : System.IO.Path.GetFullPath(path);
        return new(values, fullPath, text, fingerprint, run.Traces, run.Seed, run.KeepSteps);
    }

    /// <summary>
    /// Says how a file's traces differ from this setting's, on whichever back end they ran; null where they do not.
    /// </summary>
    public string? DifferenceOf(StackHeader found, Shard? shard = null) => found.DifferenceFrom(
        Header with { Shard = shard, Backend = found.Backend, Version = found.Version, Dimensions = found.Dimensions });

    public string? DifferenceFrom(PlannedStack wanted) => Header.DifferenceFrom(wanted.Header);

    public StackRun ToRun() => Text is null || Path is null
        ? throw new NotSupportedException("A C# experiment runs only from its own program. Call Sweep.RunShard there.")
        : new(ExperimentFile.Parse(Text, Path), Traces, Seed) { KeepSteps = Steps };

    /// <summary>A setting is built again when its turn comes, and reads again the files that it names.</summary>
    public StackRun Unchanged(StackRun run) => Of(Values, run).Fingerprint == Fingerprint
        ? run
        : throw new InvalidDataException($"{Path}: a file that it names has changed since the study was laid out.");
}

/// <summary>What a sweep runs, as <c>plan.json</c> keeps it.</summary>
/// <param name="Keys">The table's columns that tell the settings apart.</param>
/// <param name="Stacks">The settings.</param>
/// <param name="Shards">The number of shards; null until the sweep is split.</param>
internal sealed record SweepPlan(string[] Keys, PlannedStack[] Stacks, int? Shards = null)
{
    public const int MaxSettings = 10_000;
    private const int MaxBytes = 1 << 28, CurrentVersion = 1;
    private const string FormatName = "nanoloc-plan";

    private static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        WriteIndented = true,
    };

    [JsonPropertyOrder(-1)]
    public string Format { get; init; } = FormatName;

    [JsonPropertyOrder(-1)]
    public int FormatVersion { get; init; } = CurrentVersion;

    public static SweepPlan Load(string path)
    {
        try
        {
            var root = JsonNode.Parse(TextFile.ReadAllText(path, MaxBytes)) as JsonObject;
            if (root?["format"]?.ToString() != FormatName)
                throw new InvalidDataException($"{path}: this is not a NanoLoc plan.");
            if (root["format_version"].Deserialize<int>() is > CurrentVersion and var version)
                throw FileKind.TooNew(path, version, CurrentVersion);
            return root.Deserialize<SweepPlan>(Json) is { } plan && plan.IsSound()
                ? plan
                : throw new JsonException("A value is out of range.");
        }
        catch (Exception error) when (error is JsonException or ArgumentException)
        {
            throw new InvalidDataException($"{path}: the plan is damaged: {error.Message}", error);
        }
    }

    public void Save(string path) => AtomicFile.Write(path, stream => JsonSerializer.Serialize(stream, this, Json));

    /// <summary>The plan, split so that every shard has a part of every setting.</summary>
    public SweepPlan Split(int shards)
    {
        new Shard(0, shards).RangeIn(Stacks.Min(stack => stack.Traces));
        return this with { Shards = shards };
    }

    /// <summary>Says how this plan differs from the wanted one; null where it does not.</summary>
    public string? DifferenceFrom(SweepPlan wanted)
    {
        if (!Keys.SequenceEqual(wanted.Keys))
            return $"it varies {Varied()}, not {wanted.Varied()}";
        if (Stacks.Length != wanted.Stacks.Length)
            return $"it has {Stacks.Length} settings, not {wanted.Stacks.Length}";
        if (Shards is { } mine && wanted.Shards is { } theirs && mine != theirs)
            return $"it is split into {mine} shards, not {theirs}";
        return Stacks.Zip(wanted.Stacks, (saved, other) => saved.DifferenceFrom(other)).Index()
            .Where(setting => setting.Item is not null)
            .Select(setting => Stacks.Length == 1 ? setting.Item : $"in setting {setting.Index}, {setting.Item}")
            .FirstOrDefault();
    }

    private string Varied() => Keys.Length > 1 ? string.Join(" and ", Keys[1..]) : "no key";

    private bool IsSound() => Keys.Length > 0 && !Keys.Contains(null) && Stacks.Length is > 0 and <= MaxSettings
        && Shards is null or (> 0 and <= Shard.MaxCount)
        && Stacks.All(stack => stack?.Values.Length == Keys.Length && !stack.Values.Contains(null))
        && Stacks.All(stack => stack.Traces >= (Shards ?? 1));
}
