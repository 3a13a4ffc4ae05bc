using System.Globalization;
using System.Text.RegularExpressions;
using NanoLoc.Common;

namespace NanoLoc.Studies;

/// <summary>Beams by the names that experiment files and logs give them, such as <c>donut(zero=0.01)</c>.</summary>
internal sealed partial class BeamReader
{
    private readonly Dictionary<string, Beam> beams = new(StringComparer.OrdinalIgnoreCase);

    /// <param name="own">Beams that are not built in.</param>
    public BeamReader(IEnumerable<Beam> own)
    {
        foreach (var beam in own)
            beams[beam.Name] = beam;
    }

    public IEnumerable<Beam> All => beams.Values;

    public Beam Read(Setting setting) => setting.Check(() => Named(setting.Text.Trim()));

    public Beam Named(string name) => beams.TryGetValue(name, out var beam) ? beam : beams[name] = BuiltIn(name);

    [GeneratedRegex(@"^(?<kind>[^()]*?)\s*(\(\s*((?<key>\w+)\s*=\s*(?<value>[^\s,()]+)[\s,]*)*\))?$", RegexOptions.None, 1000)]
    private static partial Regex Form();

    private Beam BuiltIn(string name)
    {
        var match = Form().Match(name[..Math.Min(name.Length, 200)].ToLowerInvariant());
        var options = match.Groups["key"].Captures.Zip(match.Groups["value"].Captures, (key, value) => (Key: key.Value, Text: value.Value)).ToList();
        var beam = match.Groups["kind"].Value switch
        {
            "gaussian" => Beam.Gaussian,
            "donut" => Take("zero") is { } zero ? Beam.ImperfectDonut(zero) : Beam.Donut,
            "donut-3d" => Beam.Donut3D(Take("aspect") ?? Beam.DefaultAspect, Take("zero") ?? 0),
            _ => throw new ArgumentException(
                $"unknown beam {TextFile.Quote(name)}. {Spelling.Suggest(name, [.. beams.Keys.Union(["gaussian", "donut", "donut-3d"])])}"),
        };
        return options is [var (unknown, _), ..]
            ? throw new ArgumentException($"the beam {TextFile.Quote(name)} has no option {TextFile.Quote(unknown)}, or has it twice.")
            : beam;

        double? Take(string key)
        {
            var index = options.FindIndex(option => option.Key == key);
            if (index < 0)
                return null;
            var text = options[index].Text;
            options.RemoveAt(index);
            return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
                ? value
                : throw new ArgumentException($"the beam's {key} must be a number, but is {TextFile.Quote(text)}.");
        }
    }
}
