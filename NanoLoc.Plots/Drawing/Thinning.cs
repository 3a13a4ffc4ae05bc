namespace NanoLoc.Plots;

/// <summary>Picks as many points as a figure can show, always with the first and the last.</summary>
internal static class Thinning
{
    public static IEnumerable<int> Indices(int count, int most) =>
        count <= most
            ? Enumerable.Range(0, count)
            : Enumerable.Range(0, most).Select(i => (int)((long)i * (count - 1) / (most - 1)));

    public static List<T> Evenly<T>(IReadOnlyList<T> items, int most) => [.. Indices(items.Count, most).Select(i => items[i])];

    /// <summary>For a logarithmic axis: points whose positive, rising keys lie 2% apart or more.</summary>
    public static List<T> ByRatio<T>(IReadOnlyList<T> items, Func<T, double> key)
    {
        List<T> kept = [];
        for (var i = 0; i < items.Count; i++)
        {
            if (key(items[i]) > 0 && (kept.Count == 0 || i == items.Count - 1 || key(items[i]) >= 1.02 * key(kept[^1])))
                kept.Add(items[i]);
        }

        return kept;
    }
}
