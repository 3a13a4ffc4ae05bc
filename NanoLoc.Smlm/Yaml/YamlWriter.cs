using System.Globalization;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace NanoLoc.Smlm;

/// <summary>Writes metadata as YAML that means the same to Python's reader, which follows YAML 1.1, as to ours.</summary>
internal static class YamlWriter
{
    public static void Write(Stream stream, params IEnumerable<IReadOnlyDictionary<string, object?>> documents)
    {
        using var text = new StringWriter(CultureInfo.InvariantCulture) { NewLine = "\n" };
        var emitter = new Emitter(text, new EmitterSettings().WithNewLine("\n"));
        emitter.Emit(new StreamStart());
        foreach (var document in documents)
        {
            emitter.Emit(new DocumentStart());
            Emit(emitter, document);
            emitter.Emit(new DocumentEnd(isImplicit: true));
        }

        emitter.Emit(new StreamEnd());

        // Picasso opens the file in the system's code page, so other letters, which are all within quotes, are escaped.
        using var writer = new StreamWriter(stream, leaveOpen: true);
        foreach (var rune in text.ToString().EnumerateRunes())
            writer.Write(rune.IsAscii ? rune.ToString() : rune.IsBmp ? $"\\u{rune.Value:X4}" : $"\\U{rune.Value:X8}");
    }

    private static void Emit(Emitter emitter, object? value)
    {
        if (value is IReadOnlyDictionary<string, object?> entries)
        {
            emitter.Emit(new MappingStart());
            foreach (var (key, item) in entries)
            {
                Emit(emitter, key);
                Emit(emitter, item);
            }

            emitter.Emit(new MappingEnd());
        }
        else if (value is Array array)
        {
            EmitAxis(emitter, array, new int[array.Rank], axis: 0);
        }
        else
        {
            emitter.Emit(ToScalar(value));
        }
    }

    private static void EmitAxis(Emitter emitter, Array array, int[] index, int axis)
    {
        var isFlat = axis == array.Rank - 1 && array.GetType().GetElementType()!.IsPrimitive;
        emitter.Emit(new SequenceStart(default, default, isImplicit: true, isFlat ? SequenceStyle.Flow : SequenceStyle.Block));
        for (index[axis] = 0; index[axis] < array.GetLength(axis); index[axis]++)
        {
            if (axis < array.Rank - 1)
                EmitAxis(emitter, array, index, axis + 1);
            else
                Emit(emitter, array.GetValue(index));
        }

        emitter.Emit(new SequenceEnd());
    }

    private static Scalar ToScalar(object? value) => value switch
    {
        null => new("null"),
        bool flag => new(flag ? "true" : "false"),
        double or float => new(Real((IFormattable)value)),
        _ when MetadataValues.AsNumber(value) is not null => new(MetadataValues.AsText(value)),
        _ => Text(MetadataValues.AsText(value)),
    };

    /// <summary>YAML 1.1 takes 1E-05 for text: a real number needs a point.</summary>
    private static string Real(IFormattable value) => value.ToString("R", CultureInfo.InvariantCulture) switch
    {
        "NaN" => ".nan",
        "Infinity" => ".inf",
        "-Infinity" => "-.inf",
        var text when text.Contains('.') => text,
        var text => text.Insert(text.Contains('E') ? text.IndexOf('E') : text.Length, ".0"),
    };

    /// <summary>Only plain words go without quotes, and not those that YAML 1.1 takes for a flag or for nothing.</summary>
    private static Scalar Text(string text)
    {
        var isPlain = text is [var first, .., not ' '] && char.IsAsciiLetter(first)
            && text.All(c => char.IsAsciiLetterOrDigit(c) || c is ' ' or '_' or '.')
            && text.ToLowerInvariant() is not ("yes" or "no" or "on" or "off" or "true" or "false" or "null");
        var wellFormed = string.Concat(text.EnumerateRunes());
        return new(default, default, wellFormed, isPlain ? ScalarStyle.Plain : ScalarStyle.DoubleQuoted, true, true);
    }
}
