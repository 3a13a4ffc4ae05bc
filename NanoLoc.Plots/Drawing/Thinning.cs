namespace NanoLoc.Plots;

/// <summary>Picks as many points as a figure can show, always with the first and the last.</summary>
internal static class Thinning
{
    public static List<T> Evenly<T>(IReadOnlyList<T> items, int most) => items.Count <= most
        ? [.. items]
        : [.. Enumerable.Range(0, most).Select(i => items[(int)((long)i * (items.Count - 1) / (most - 1))])];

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
