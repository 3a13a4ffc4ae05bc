namespace NanoLoc;

/// <summary>Parameters laid out for vector code: a <see cref="PointSet"/> whose points each have an alpha and a noise.</summary>
internal sealed class ParamCloud : PointSet
{
    /// <summary>The number of coordinates: x, y, z, alpha and noise.</summary>
    public const int Rank = 5, AlphaAxis = 3, NoiseAxis = 4;

    public ParamCloud(int capacity, Position origin) : base(capacity, origin) =>
        Coordinates = [X, Y, Z, new(capacity), new(capacity)];

    public AlignedFloats[] Coordinates { get; }

    public AlignedFloats Alpha => Coordinates[AlphaAxis];

    public AlignedFloats Noise => Coordinates[NoiseAxis];

    public new Param this[int index]
    {
        get => new(base[index], Alpha[index], Noise[index]);
        set => (base[index], Alpha[index], Noise[index]) = (value.Position, (float)value.Alpha, (float)value.Noise);
    }

    /// <summary>Copies a point of a cloud with the same origin.</summary>
    public void Copy(int to, ParamCloud source, int from)
    {
        for (var axis = 0; axis < Rank; axis++)
            Coordinates[axis][to] = source.Coordinates[axis][from];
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
