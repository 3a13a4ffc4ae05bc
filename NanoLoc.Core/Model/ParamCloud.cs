namespace NanoLoc;

/// <summary>Parameters laid out for vector code: a <see cref="PointSet"/> whose points each have an alpha and a noise.</summary>
internal sealed class ParamCloud : PointSet
{
    /// <summary>The number of coordinates: x, y, z, alpha and noise.</summary>
    public const int Rank = 5, AlphaAxis = 3, NoiseAxis = 4;

    public ParamCloud(int capacity, Position origin) : base(capacity, origin)
    {
        (Alpha, Noise) = (new(capacity), new(capacity));
        Coordinates = [X, Y, Z, Alpha, Noise];
    }

    public AlignedFloats Alpha { get; }

    public AlignedFloats Noise { get; }

    public AlignedFloats[] Coordinates { get; }

    public new Param this[int index]
    {
        get => new(base[index], Alpha[index], Noise[index]);
        set => (base[index], Alpha[index], Noise[index]) = (value.Position, (float)value.Alpha, (float)value.Noise);
    }

    /// <summary>Copies a point of a cloud with the same origin.</summary>
    public void Copy(int to, ParamCloud source, int from)
    {
        (X[to], Y[to], Z[to]) = (source.X[from], source.Y[from], source.Z[from]);
        (Alpha[to], Noise[to]) = (source.Alpha[from], source.Noise[from]);
    }

    /// <summary>Copies the chosen points of another cloud with the same origin.</summary>
    public void Gather(ParamCloud source, ReadOnlySpan<int> picks)
    {
        for (var axis = 0; axis < Rank; axis++)
        {
            Span<float> from = source.Coordinates[axis].Span, to = Coordinates[axis].Span;
            for (var i = 0; i < picks.Length; i++)
                to[i] = from[picks[i]];
        }
    }

    /// <summary>Copies all of a cloud with the same origin and capacity.</summary>
    public void Gather(ParamCloud source)
    {
        for (var axis = 0; axis < Rank; axis++)
            source.Coordinates[axis].Span.CopyTo(Coordinates[axis].Span);
    }
}
