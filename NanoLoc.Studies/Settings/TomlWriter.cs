using System.Globalization;

namespace NanoLoc.Studies;

/// <summary>Turns sections back into TOML.</summary>
internal static class TomlWriter
{
    /// <summary>A file with a heading for each of the root's sections.</summary>
    public static string Write(Section root) => string.Join('\n', root.Settings.Select(section =>
        $"[{Key(section.Key)}]\n{string.Concat(section.Section.Settings.Select(setting => Pair(setting) + '\n'))}"));

    public static string Value(object value) => value switch
    {
        string text => Quoted(text),
        List<Setting> items => $"[{string.Join(", ", items.Select(item => Value(item.Value)))}]",
        Section section => $"{{ {string.Join(", ", section.Settings.Select(Pair))} }}",
        bool truth => truth ? "true" : "false",
        double number when !double.IsFinite(number) => double.IsNaN(number) ? "nan" : number > 0 ? "inf" : "-inf",

        // Every reader takes 50.0 for 50, so they are written alike. Past 2^53 digits alone might not fit a TOML integer.
        double number => number.ToString(Math.Abs(number) < 1L << 53 ? "R" : "e16", CultureInfo.InvariantCulture),
        _ => ((long)value).ToString(CultureInfo.InvariantCulture),
    };

    /// <summary>Every value under its dotted key, in an order and a spelling that do not depend on the file's layout.</summary>
    public static SortedDictionary<string, string> Flatten(IEnumerable<Setting> settings)
    {
        var values = new SortedDictionary<string, string>(StringComparer.Ordinal);
        foreach (var setting in settings)
            Add(Key(setting.Key), setting.Value);
        return values;

        void Add(string key, object value)
        {
            if (value is Section section)
            {
                foreach (var setting in section.Settings)
                    Add($"{key}.{Key(setting.Key)}", setting.Value);
            }
            else if (value is List<Setting> items && items.Exists(item => item.Value is Section))
            {
                foreach (var (index, item) in items.Index())
                    Add($"{key}.{index}", item.Value);
            }
            else
            {
                values[key] = Value(value);
            }
        }
    }

    private static string Pair(Setting setting) => $"{Key(setting.Key)} = {Value(setting.Value)}";

    private static string Key(string key) =>
        key.Length > 0 && key.All(c => char.IsAsciiLetterOrDigit(c) || c is '_' or '-') ? key : Quoted(key);

    private static string Quoted(string text) => $"\"{string.Concat(text.Select(Escaped))}\"";

    private static string Escaped(char c) =>
        c is '"' or '\\' ? $"\\{c}" : char.IsControl(c) || c is '\u2028' or '\u2029' ? $"\\u{(int)c:X4}" : $"{c}";
}
