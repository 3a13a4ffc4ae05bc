namespace NanoLoc.Studies;

/// <summary>
/// The group <c>/sums</c>: the exact state behind a stack's curves, which lets files be merged and runs resumed.
/// </summary>
internal static class StoredSums
{
    private const string Squares = "sums/squared_errors";
    private static readonly int MaxPoint = Ladder.IndexAtLeast(1L << 53);

    private static readonly string[] Terms = ["offset_x", "offset_y", "offset_z", "squared_error", "std", "variance"];

    private static readonly Layout<(CompensatedSum Running, CompensatedSum Ending)> SquaresLayout =
        new Layout<(CompensatedSum Running, CompensatedSum Ending)>(cells => (ReadSum(cells), ReadSum(cells)))
            .Sum("running", row => row.Running)
            .Sum("ending", row => row.Ending);

    private static readonly Layout<Entry> EntryLayout = Terms.Index().Aggregate(
        new Layout<Entry>(ReadEntry)
            .Whole("point", (in row) => row.Point)
            .Whole("ended", (in row) => row.HasEnded ? 1 : 0)
            .Whole("count", (in row) => row.Sums.Count),
        (layout, term) => layout.Sum(term.Item, row => row.Sums.Sums[term.Index]));

    public static void Write(H5Output output, StackSums sums)
    {
        output.Table(Squares, SquaresLayout, sums.SquaredErrors);
        foreach (var (name, curve) in Curves(sums))
        {
            List<Entry> entries = [.. Entries(curve.Running, hasEnded: false), .. Entries(curve.Ended, hasEnded: true)];
            var histograms = new List<int>();
            foreach (var entry in entries)
            {
                Pack(entry.Sums.ErrorCounts, histograms);
                Pack(entry.Sums.MahalanobisCounts, histograms);
            }

            output.Attribute($"most_{name}", curve.Reach)
                .Table($"sums/by_{name}", EntryLayout, entries)
                .Dataset($"sums/by_{name}/histograms", histograms.ToArray());
        }
    }

    /// <summary>Reads the sums, and checks that every point counts each of the traces once.</summary>
    public static StackSums Read(H5Input input, int traces)
    {
        var sums = new StackSums();
        sums.SquaredErrors.AddRange(input.Rows(Squares, SquaresLayout));
        foreach (var (name, curve) in Curves(sums))
        {
            var table = $"sums/by_{name}";
            curve.Reach = input.Long($"most_{name}", 0, 1L << 53);
            ReadOnlySpan<int> histograms = input.Ints($"{table}/histograms");
            foreach (var (point, hasEnded, entry) in input.Rows(table, EntryLayout))
            {
                var points = hasEnded ? curve.Ended : curve.Running;
                if (point < points.Count
                    || !Unpack(ref histograms, entry.ErrorCounts, entry.Count)
                    || !Unpack(ref histograms, entry.MahalanobisCounts, entry.Count))
                {
                    throw input.Damaged($"the histograms in {table} do not add up.");
                }

                points.AddRange([.. new ErrorSums?[point - points.Count], entry]);
            }

            var ended = 0L;
            for (var point = 0; point <= Ladder.IndexAtLeast(curve.Reach); point++)
            {
                ended += curve.Ended.ElementAtOrDefault(point)?.Count ?? 0;
                if (ended + (curve.Running.ElementAtOrDefault(point)?.Count ?? 0) != traces)
                    throw input.Damaged($"{table} does not count {traces} traces.");
            }
        }

        return sums;
    }

    private static (string Name, CurveSums Curve)[] Curves(StackSums sums) =>
        [("steps", sums.ByStep), ("photons", sums.ByPhotons)];

    private static IEnumerable<Entry> Entries(List<ErrorSums?> points, bool hasEnded) =>
        points.Index().Where(point => point.Item is not null).Select(point => new Entry(point.Index, hasEnded, point.Item!));

    private static Entry ReadEntry(Cells cells)
    {
        var entry = new Entry(cells.Int(MaxPoint), cells.Flag(), new ErrorSums { Count = cells.Int() });
        foreach (ref var sum in entry.Sums.Sums.AsSpan())
            sum = ReadSum(cells);
        return entry;
    }

    private static Layout<T> Sum<T>(this Layout<T> layout, string name, Func<T, CompensatedSum> get) =>
        layout.Real($"{name}_high", (in row) => get(row).High).Real($"{name}_low", (in row) => get(row).Low);

    private static CompensatedSum ReadSum(Cells cells) => new(cells.Real(), cells.Real());

    /// <summary>Most bins are empty, so a histogram is stored as its first used bin, a length, and that many counts.</summary>
    private static void Pack(ReadOnlySpan<int> counts, List<int> packed)
    {
        var used = counts.Trim(0);
        packed.AddRange(Math.Max(counts.IndexOfAnyExcept(0), 0), used.Length);
        packed.AddRange(used);
    }

    private static bool Unpack(ref ReadOnlySpan<int> packed, int[] counts, int total)
    {
        if (packed is not [>= 0 and var first, >= 0 and var length, .. var rest])
            return false;
        if (length > Math.Min(rest.Length, counts.Length - first))
            return false;
        rest[..length].CopyTo(counts.AsSpan(first));
        packed = rest[length..];
        return counts.Min() >= 0 && counts.Sum(count => (long)count) == total;
    }

    private sealed record Entry(int Point, bool HasEnded, ErrorSums Sums);
}
