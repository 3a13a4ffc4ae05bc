using System.Text.Json.Nodes;
using NanoLoc.Smlm;

namespace NanoLoc.Cli;

/// <summary>How every command describes a set of localizations.</summary>
internal static class LocalizationReport
{
    public static Report Of(string path, SmldFormat format, Smld data, int countBeforeFilters)
    {
        var camera = data.Camera.IsInferred ? null : data.Camera;
        var json = new JsonObject { ["format"] = format.ToString().ToLowerInvariant(), ["count"] = data.Count };
        if (countBeforeFilters != data.Count)
            json["count_before_filters"] = countBeforeFilters;

        List<(string, string)> rows = [];
        foreach (var axis in data.Is3D ? ["x", "y", "z"] : (string[])["x", "y"])
        {
            var summary = data[axis].Summary;
            (json[$"mean_{axis}"], json[$"min_{axis}"], json[$"max_{axis}"]) = (summary?.Mean, summary?.Min, summary?.Max);
            if (summary is var (min, mean, max))
                rows.Add((axis, $"{min:F3} to {max:F3} um, mean {mean:F3}"));
        }

        if (data.Columns.GetValueOrDefault("photons")?.Summary is { } photons)
        {
            json["mean_photons"] = photons.Mean;
            rows.Add(("photons", $"{photons.Min:F0} to {photons.Max:F0}, mean {photons.Mean:F0}"));
        }

        (json["frames"], json["datasets"]) = (data.FrameCount, data.DatasetCount);
        (json["width"], json["height"]) = (camera?.Width, camera?.Height);
        json["columns"] = new JsonArray([.. data.Columns.Keys.Select(name => JsonValue.Create(name))]);

        var share = countBeforeFilters == data.Count ? "" : $" of {countBeforeFilters:N0}";
        var kind = format switch { SmldFormat.Smite => "SMITE", SmldFormat.Picasso => "Picasso", _ => "table" };
        return new(json, Report.Table($"{path}: {data.Count:N0}{share} localizations in {(data.Is3D ? 3 : 2)}D ({kind})",
        [
            .. rows,
            ("frames", $"{data.FrameCount:N0}" + (data.DatasetCount > 1 ? $" in each of {data.DatasetCount} datasets" : "")),
            ("camera", camera?.ToString() ?? "not stated"),
            ("columns", string.Concat(string.Join(", ", data.Columns.Keys).Select(c => char.IsControl(c) ? '?' : c))),
        ]));
    }
}
