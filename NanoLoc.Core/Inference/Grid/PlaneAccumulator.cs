using System.Runtime.CompilerServices;

namespace NanoLoc;

/// <summary>Gathers <see cref="PlaneSums"/> in registers: three operations a row, and the rest once a strip.</summary>
internal struct PlaneAccumulator<T> where T : struct, ILane<T>, IVectorLane<T>
{
    private T stripMass, stripY;
    private T mass, x, y, xx, xy, yy;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddRow(T weight, T offsetY, T squareY)
    {
        stripMass += weight;
        stripY = T.MulAdd(weight, offsetY, stripY);
        yy = T.MulAdd(weight, squareY, yy);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void EndStrip(T offsetX)
    {
        mass += stripMass;
        y += stripY;
        x = T.MulAdd(stripMass, offsetX, x);
        xx = T.MulAdd(stripMass * offsetX, offsetX, xx);
        xy = T.MulAdd(stripY, offsetX, xy);
        stripMass = stripY = default;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly PlaneSums Total() => new(T.Sum(mass), T.Sum(x), T.Sum(y), T.Sum(xx), T.Sum(xy), T.Sum(yy));
}
