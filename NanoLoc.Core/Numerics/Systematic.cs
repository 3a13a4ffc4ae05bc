using System.Runtime.CompilerServices;

namespace NanoLoc;

/// <summary>Systematic resampling: the items at evenly spaced cumulative weights.</summary>
internal static class Systematic
{
    private const int Block = 16;

    /// <param name="weights">Weights, which need not sum to 1.</param>
    /// <param name="offset">From 0 to 1: where the first pick lies within its share of the total.</param>
    /// <param name="picks">Receives the indices, in rising order.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Pick(ReadOnlySpan<float> weights, double offset, Span<int> picks)
    {
        var total = 0.0;
        for (var start = 0; start < weights.Length; start += Block)
            total += BlockSum(weights, start);

        var (share, below, picked) = (total / picks.Length, 0.0, 0);
        for (var start = 0; start < weights.Length && picked < picks.Length; start += Block)
        {
            // Most blocks hold no pick, and are passed in one step.
            var (above, index, reached) = (below + BlockSum(weights, start), start, below + weights[start]);
            var last = Math.Min(start + Block, weights.Length) - 1;
            for (; picked < picks.Length && (picked + offset) * share < above; picked++)
            {
                while (index < last && reached <= (picked + offset) * share)
                    reached += weights[++index];
                picks[picked] = index;
            }

            below = above;
        }

        // Rounding can put the last pick just past the total.
        picks[picked..].Fill(picks[Math.Max(picked - 1, 0)]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float BlockSum(ReadOnlySpan<float> weights, int start)
    {
        var sum = 0f;
        if (start + Block > weights.Length)
        {
            foreach (var weight in weights[start..])
                sum += weight;
            return sum;
        }

        LaneNative sums = 0f;
        for (var i = start; i < start + Block; i += LaneNative.Count)
            sums += LaneNative.Load(in weights[i]);
        return LaneNative.Sum(sums);
    }
}
