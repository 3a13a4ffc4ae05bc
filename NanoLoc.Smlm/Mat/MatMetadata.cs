using System.Numerics;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using Fields = System.Collections.Generic.IReadOnlyDictionary<string, object?>;

namespace NanoLoc.Smlm;

/// <summary>
/// Converts between MATLAB arrays and metadata. A column vector is a <c>T[]</c>, and a row or a matrix a <c>T[,]</c>.
/// </summary>
internal static partial class MatMetadata
{
    private const int MaxNameLength = 63;

    /// <summary>The metadata for an array, with null for <c>[]</c> and for each part that is reported as unreadable.</summary>
    public static object? FromMat(MatValue value, string place, Action<string, string> unreadable) => value switch
    {
        MatUnreadable(var reason) => Omit(place, reason, unreadable),
        MatText text when text.Count == 0 || text.Dims is [1, _] => text.Characters,
        MatText text => Rows(text),
        MatCell cell => Shaped(cell.Dims, cell.Items.Select(item => FromMat(item, place + "{}", unreadable)).ToArray()),
        { Count: 0 } => null,
        MatStruct structs => Unboxed(structs.Dims, Enumerable.Range(0, structs.Count).Select(Fields (element) =>
        {
            OrderedDictionary<string, object?> fields = [];
            foreach (var (field, name) in structs.Fields.Index())
                fields[name] = FromMat(structs.Values[element * structs.Fields.Length + field], $"{place}.{name}", unreadable);
            return fields;
        }).ToArray()),
        MatNumbers { IsLogical: true } flags => Unboxed(flags.Dims, flags.Real.Select(flag => flag != 0).ToArray()),
        MatNumbers(var dims, var real, { } imaginary, _) =>
            Unboxed(dims, real.Zip(imaginary, (a, b) => new Complex(a, b)).ToArray()),
        _ => Unboxed(value.Dims, ToArray(((MatNumbers)value).Real)),
    };

    /// <summary>The array for a value of metadata. Each key that had to change is reported with its new name.</summary>
    public static MatValue ToMat(object? value, Action<string, string> renamed) => value switch
    {
        null => MatValue.Empty,
        string text => new MatText([1, text.Length], text),
        Fields fields => ToMat(new[] { fields }, renamed),

        // MATLAB's arithmetic on an integer rounds every result, and nobody means that by a plain count.
        int or decimal or (long and > -(1L << 53) and < 1L << 53) => ToMat(MetadataValues.AsNumber(value), renamed),
        bool or Complex => FromArray(Single(value), renamed),
        Array array => FromArray(array, renamed),
        _ when NumberType.Find(value.GetType()) is not null => FromArray(Single(value), renamed),
        _ => ToMat(MetadataValues.AsText(value), renamed),
    };

    /// <summary>The nearest name that MATLAB allows for a field and that is not yet taken, which it then is.</summary>
    public static string FieldName(string name, ISet<string> taken, Action<string, string> renamed)
    {
        var stem = Identifier().IsMatch(name) ? name : Forbidden().Replace(name, "_").Trim('_');
        if (stem is not [(>= 'a' and <= 'z') or (>= 'A' and <= 'Z'), ..])
            stem = "x" + stem;
        var field = stem[..Math.Min(stem.Length, MaxNameLength)];
        for (var copy = 2; !taken.Add(field); copy++)
            field = $"{stem[..Math.Min(stem.Length, MaxNameLength - 8)]}_{copy}";
        if (field != name)
            renamed(name, field);
        return field;
    }

    private static object? Omit(string place, string reason, Action<string, string> report)
    {
        report(place, reason);
        return null;
    }

    private static string[] Rows(MatText text)
    {
        var (rows, width) = (text.Dims[0], text.Count / text.Dims[0]);
        return [.. Enumerable.Range(0, rows).Select(Row)];

        string Row(int row) => string.Concat(Enumerable.Range(0, width).Select(column => text.Characters[column * rows + row]));
    }

    private static Array ToArray(Column numbers)
    {
        var array = Array.CreateInstance(numbers.Type!.Element, numbers.Count);
        numbers.Type.Encode(numbers, 0, numbers.Count, Bytes(array), numbers.Type.Size);
        return array;
    }

    private static Span<byte> Bytes(Array numbers) =>
        MemoryMarshal.CreateSpan(ref MemoryMarshal.GetArrayDataReference(numbers), Buffer.ByteLength(numbers));

    private static Array Single(object value)
    {
        var array = Array.CreateInstance(value.GetType(), 1);
        array.SetValue(value, 0);
        return array;
    }

    private static object? Unboxed(int[] dims, Array flat) => flat.Length == 1 ? flat.GetValue(0) : Shaped(dims, flat);

    private static Array Shaped(int[] dims, Array flat)
    {
        if (dims is [_, 1] || flat.Length == 0)
            return flat;
        var shaped = Array.CreateInstance(flat.GetType().GetElementType()!, dims);
        foreach (var (position, index) in MetadataValues.Indices(dims).Index())
            shaped.SetValue(flat.GetValue(position), index);
        return shaped;
    }

    private static MatValue FromArray(Array array, Action<string, string> renamed)
    {
        var (shape, element) = (MetadataValues.Shape(array), array.GetType().GetElementType()!);
        int[] dims = shape is [var length] ? [length, 1] : shape;
        var flat = array.Rank == 1 ? array : Array.CreateInstance(element, array.Length);
        foreach (var (position, index) in array.Rank == 1 ? [] : MetadataValues.Indices(shape).Index())
            flat.SetValue(array.GetValue(index), position);

        if (NumberType.Find(element) is { } type)
        {
            var builder = type.NewBuilder();
            builder.AddBytes(Bytes(flat), flat.Length, type.Size, isBigEndian: false);
            return new MatNumbers(dims, builder.Build());
        }

        return flat switch
        {
            bool[] flags => new MatNumbers(dims, Column.From(flags.Select(Convert.ToByte)), IsLogical: true),
            Complex[] values =>
                new MatNumbers(dims, Column.From(values.Select(z => z.Real)), Column.From(values.Select(z => z.Imaginary))),
            Fields[] { Length: > 0 } structs when !structs.Contains(null) => FromStructs(dims, structs, renamed),
            _ => new MatCell(dims, [.. flat.Cast<object?>().Select(item => ToMat(item, renamed))]),
        };
    }

    private static MatStruct FromStructs(int[] dims, Fields[] structs, Action<string, string> renamed)
    {
        var (keys, taken) = (structs.SelectMany(fields => fields.Keys).Distinct().ToList(), new HashSet<string>());
        return new(dims, [.. keys.Select(key => FieldName(key, taken, renamed))],
            [.. structs.SelectMany(fields => keys.Select(key => ToMat(fields.GetValueOrDefault(key), renamed)))]);
    }

    [GeneratedRegex(@"^[A-Za-z][A-Za-z0-9_]*\z")]
    private static partial Regex Identifier();

    [GeneratedRegex("[^A-Za-z0-9]+")]
    private static partial Regex Forbidden();
}
