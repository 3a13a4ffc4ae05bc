using System.Runtime.InteropServices;

namespace NanoLoc;

/// <summary>The sums behind one curve, at the points of the <see cref="Ladder"/>. An ended trace keeps its last state.</summary>
internal sealed class CurveSums
{
    /// <summary>For each point, the traces that got that far.</summary>
    public List<ErrorSums?> Running { get; } = [];

    /// <summary>For each point, the last states of the traces that got to the point before, and not to this one.</summary>
    public List<ErrorSums?> Ended { get; } = [];

    /// <summary>The most steps or photons of any trace.</summary>
    public long Reach { get; set; }

    /// <summary>Adds a state that holds from <paramref name="from"/> up to, but without, <paramref name="to"/>.</summary>
    public void Add(long from, long to, in ErrorSample sample)
    {
        for (int point = Ladder.IndexAtLeast(from), end = Ladder.IndexAtLeast(to); point < end; point++)
            At(Running, point).Add(sample);
    }

    /// <summary>Adds a trace's last state.</summary>
    public void End(long at, in ErrorSample sample)
    {
        Add(at, at + 1, sample);
        At(Ended, Ladder.IndexAtLeast(at + 1)).Add(sample);
        Reach = Math.Max(Reach, at);
    }

    public void Add(CurveSums other)
    {
        Reach = Math.Max(Reach, other.Reach);
        foreach (var (mine, theirs) in new[] { (Running, other.Running), (Ended, other.Ended) })
        {
            for (var point = 0; point < theirs.Count; point++)
            {
                if (theirs[point] is { } sums)
                    At(mine, point).Add(sums);
            }
        }
    }

    public CurvePoint[] ToCurve(int dimensions)
    {
        var curve = new CurvePoint[Ladder.IndexAtLeast(Reach) + 1];
        var ended = new ErrorSums();
        for (var point = 0; point < curve.Length; point++)
        {
            var (all, running) = (new ErrorSums(), Running.ElementAtOrDefault(point));
            ended.Add(Ended.ElementAtOrDefault(point));
            all.Add(ended);
            all.Add(running);
            curve[point] = new CurvePoint(Ladder.Value(point), running?.Count ?? 0, all, dimensions);
        }

        return curve;
    }

    private static ErrorSums At(List<ErrorSums?> points, int index)
    {
        while (points.Count <= index)
            points.Add(null);
        return CollectionsMarshal.AsSpan(points)[index] ??= new ErrorSums();
    }
}
