namespace NanoLoc;

/// <summary>Positions laid out for vector code: floats in nm from an origin, so that they keep their digits far from 0.</summary>
internal class PointSet(int capacity, Position origin)
{
    public AlignedFloats X { get; } = new(capacity);

    public AlignedFloats Y { get; } = new(capacity);

    public AlignedFloats Z { get; } = new(capacity);

    public Position Origin { get; set; } = origin;

    /// <summary>The points in use. Vector code also reads those up to the end of the last lane.</summary>
    public int Count { get; set; } = capacity;

    public Position this[int index]
    {
        get => Origin + Position.In(Origin.Dimensions, X[index], Y[index], Z[index]);
        set
        {
            X[index] = (float)(value.X - Origin.X);
            Y[index] = (float)(value.Y - Origin.Y);
            Z[index] = (float)(value.Z - Origin.Z);
        }
    }
}
