using System.Security.Cryptography;
using System.Text;
using static System.FormattableString;

namespace NanoLoc.Studies;

/// <summary>What a file keeps of its experiment.</summary>
/// <param name="Text">The TOML that ran, with its seed and number of traces; null for an experiment made in C#.</param>
/// <param name="Path">The experiment file's path, as it was given.</param>
/// <param name="Fingerprint">Is equal for two runs of one experiment.</param>
internal sealed record ExperimentRecord(string? Text, string? Path, string Fingerprint)
{
    /// <summary>The record of a file. Comments, layout and <c>[run]</c> do not change its fingerprint.</summary>
    public static ExperimentRecord Of(ExperimentFile file, int traces, long seed)
    {
        var root = Toml.Parse(file.Text, file.Path);
        var fingerprint = Hash([
            .. Values(root).Select(pair => $"{pair.Key} = {pair.Value}"),
            .. file.Beams.Select(beam => beam.Name).Distinct().Order(StringComparer.Ordinal)]);
        if ((traces, seed) == (file.Traces, file.Seed))
            return new(file.Text, file.Path, fingerprint);
        new Override("run.traces", (long)traces).ApplyTo(root, file.Path);
        new Override("run.seed", seed).ApplyTo(root, file.Path);
        return new(TomlWriter.Write(root), file.Path, fingerprint);
    }

    /// <summary>
    /// Code cannot be compared, so an experiment made in C# is known by its names and by how one trace turns out.
    /// </summary>
    public static ExperimentRecord Of(Experiment experiment, string description, CancellationToken cancellation)
    {
        var probe = Simulation.Localize(experiment, seed: 0, cancellation: cancellation);
        var (truth, place) = (probe.Param, probe.Param.Position);
        return Named(
            description, experiment.Policy.Name, experiment.Method.Name,
            Invariant($"{place.X:G9} {place.Y:G9} {place.Z:G9} {truth.Alpha:G9} {truth.Noise:G9}"),
            Invariant($"{probe.Steps} {probe.Photons} {probe.Time:G6} {probe.Error:G3} {probe.Std:G3}"));
    }

    public static ExperimentRecord Named(params string[] names) => new(null, null, Hash(names));

    public static ExperimentRecord Read(H5Input input) => input.Has("experiment")
        ? new(input.TextDataset("experiment"), input.Text("experiment_path"), input.Text("fingerprint"))
        : new(null, null, input.Text("fingerprint"));

    public static string Hash(params IEnumerable<string> lines) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', lines))));

    public void Write(H5Output output)
    {
        output.Attribute("fingerprint", Fingerprint);
        if (Text is not null)
            output.Attribute("experiment_path", Path!).Dataset("experiment", Text);
    }

    /// <summary>Says how this experiment differs from the wanted one; null where it does not.</summary>
    public string? DifferenceFrom(ExperimentRecord wanted)
    {
        if (Fingerprint == wanted.Fingerprint)
            return null;
        if (Text is null || wanted.Text is null)
            return "it has another experiment";
        var (mine, theirs) = (Values(Toml.Parse(Text, Path!)), Values(Toml.Parse(wanted.Text, wanted.Path!)));
        return mine.Except(theirs).Concat(theirs.Except(mine)).FirstOrDefault().Key is { } key
            ? $"it has another experiment, whose {key} is {Show(mine, key)}, not {Show(theirs, key)}"
            : "it has another experiment, because a file that the experiment names has changed";
    }

    private static SortedDictionary<string, string> Values(Section root) =>
        TomlWriter.Flatten(root.Settings.Where(section => section.Key != "run"));

    private static string Show(SortedDictionary<string, string> values, string key) =>
        !values.TryGetValue(key, out var value) ? "absent" : value.Length > 60 ? value[..60] + "..." : value;
}
