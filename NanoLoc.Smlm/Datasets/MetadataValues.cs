using System.Collections;
using System.Collections.ObjectModel;
using System.Globalization;

namespace NanoLoc.Smlm;

/// <summary>Metadata is a tree of scalars, arrays of any rank and dictionaries with string keys.</summary>
internal static class MetadataValues
{
    public const int MaxDepth = 100;

    /// <summary>A deep copy, in which every list is an array and every dictionary is read-only.</summary>
    public static IReadOnlyDictionary<string, object?> Copy(IEnumerable<KeyValuePair<string, object?>> entries, int depth = 0)
    {
        OrderedDictionary<string, object?> copy = [];
        foreach (var (key, value) in entries)
            copy[key] = CopyValue(value, depth + 1);
        return new ReadOnlyDictionary<string, object?>(copy);
    }

    public static bool AreEqual(object? a, object? b) => (a, b) switch
    {
        (IReadOnlyDictionary<string, object?> x, IReadOnlyDictionary<string, object?> y) =>
            x.Count == y.Count && x.All(entry => y.TryGetValue(entry.Key, out var other) && AreEqual(entry.Value, other)),
        (Array x, Array y) =>
            Shape(x).SequenceEqual(Shape(y)) && x.Cast<object?>().Zip(y.Cast<object?>(), AreEqual).All(same => same),
        _ => Equals(a, b) || (AsNumber(a) is { } number && number == AsNumber(b)),
    };

    /// <summary>The values in a tree, with a long text counted as many, and the levels of lists and dictionaries.</summary>
    public static (long Values, int Depth) Measure(object? value)
    {
        const int CharactersPerValue = 8;
        return value switch
        {
            string text => (1 + text.Length / CharactersPerValue, 0),
            IReadOnlyDictionary<string, object?> entries => Sum(entries.Keys.Concat(entries.Values), levels: 1),
            Array array when array.GetType().GetElementType()!.IsPrimitive => (1 + array.LongLength, array.Rank),
            Array array => Sum(array.Cast<object?>(), array.Rank),
            _ => (1, 0),
        };

        static (long, int) Sum(IEnumerable<object?> items, int levels) => items.Select(Measure).Aggregate(
            (Values: 1L, Depth: levels), (all, item) => (all.Values + item.Values, Math.Max(all.Depth, levels + item.Depth)));
    }

    public static int[] Shape(Array array) => [.. Enumerable.Range(0, array.Rank).Select(array.GetLength)];

    public static double? AsNumber(object? value) =>
        value is decimal || (value is not null && NumberType.Find(value.GetType()) is not null)
            ? Convert.ToDouble(value, CultureInfo.InvariantCulture)
            : null;

    /// <summary>The text that stands for a value that a format has no type for.</summary>
    public static string AsText(object value) => value is DateTime or DateTimeOffset or DateOnly or TimeOnly
        ? ((IFormattable)value).ToString("O", CultureInfo.InvariantCulture)
        : Convert.ToString(value, CultureInfo.InvariantCulture) ?? "";

    /// <summary>
    /// Every index of an array of this shape, with the first varying fastest. The same array is yielded each time.
    /// </summary>
    public static IEnumerable<int[]> Indices(int[] shape)
    {
        var index = new int[shape.Length];
        for (var left = shape.Aggregate(1L, (count, length) => count * length); left > 0; left--)
        {
            yield return index;
            for (var axis = 0; axis < shape.Length && ++index[axis] == shape[axis]; axis++)
                index[axis] = 0;
        }
    }

    private static object? CopyValue(object? value, int depth) => value switch
    {
        _ when depth > MaxDepth => throw new ArgumentException($"Metadata nests more than {MaxDepth} deep, or contains itself."),
        null or string or ValueType => value,
        IEnumerable<KeyValuePair<string, object?>> entries => Copy(entries, depth),
        IDictionary map => Copy(map.Keys.Cast<object>().Select(key => KeyValuePair.Create(AsText(key), map[key])), depth),
        Array array => CopyArray(array, depth),
        IEnumerable items => items.Cast<object?>().Select(item => CopyValue(item, depth + 1)).ToArray(),
        _ => value,
    };

    private static Array CopyArray(Array array, int depth)
    {
        var element = array.GetType().GetElementType()!;
        if (element.IsValueType || element == typeof(string))
            return (Array)array.Clone();

        // An array of dictionaries stays one: it is MATLAB's struct array.
        var isStructs = element == typeof(IReadOnlyDictionary<string, object?>);
        var copy = Array.CreateInstance(isStructs ? element : typeof(object), Shape(array));
        foreach (var index in Indices(Shape(array)))
            copy.SetValue(CopyValue(array.GetValue(index), depth + 1), index);
        return copy;
    }
}
