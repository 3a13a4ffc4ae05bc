using System.Runtime.CompilerServices;

namespace NanoLoc;

/// <summary>
/// An axis as floats, counted in cells from the value nearest the posterior mean. Sums of squares about that origin do not
/// cancel, and on an evenly spaced axis the offsets are exact.
/// </summary>
internal sealed class CenteredAxis<T> where T : struct, ILane<T>, IVectorLane<T>
{
    private readonly Axis axis;
    private readonly AlignedFloats cells;
    private int origin = -1;

    public CenteredAxis(Axis axis)
    {
        (this.axis, Spacing) = (axis, axis.Spacing);
        (cells, Offsets, Squares) = (new(axis.Count), new(axis.Count), new(axis.Count));
        for (var i = 0; i < cells.Length; i++)
            cells[i] = (float)((axis[Math.Min(i, axis.Count - 1)] - axis.First) / Spacing);
        CenterOn((axis.First + axis.Last) / 2);
    }

    /// <summary>The size of a cell, in nm.</summary>
    public double Spacing { get; }

    /// <summary>The origin, in nm.</summary>
    public double Origin { get; private set; }

    /// <summary>Each value's distance from the origin, in cells.</summary>
    public AlignedFloats Offsets { get; }

    public AlignedFloats Squares { get; }

    /// <summary>Moves the origin to the value nearest <paramref name="value"/>. False if it was there already.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool CenterOn(double value)
    {
        var nearest = axis.Nearest(value);
        if (nearest == origin)
            return false;

        (origin, Origin) = (nearest, axis[nearest]);
        T shift = cells[origin];
        ref float source = ref cells[0], offsets = ref Offsets[0], squares = ref Squares[0];
        for (nint i = 0, end = cells.Length; i < end; i += T.Count)
        {
            var offset = T.Load(in source, i) - shift;
            T.Store(offset, ref offsets, i);
            T.Store(offset * offset, ref squares, i);
        }

        return true;
    }
}
