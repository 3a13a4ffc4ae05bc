using ILGPU;

namespace NanoLoc.Gpu;

/// <summary>
/// Where a <see cref="MeasuredBeam"/> is in a run of floats: its three axes in units of the fwhm, and then its values.
/// </summary>
/// <param name="Start">The first float.</param>
/// <param name="Columns">The values along x, or along the radius.</param>
/// <param name="Rows">The values along y.</param>
/// <param name="Planes">The values along z.</param>
/// <param name="IsRadial">1 where the first axis is the distance from the centre.</param>
internal readonly record struct ProfileTable(int Start, int Columns, int Rows, int Planes, int IsRadial)
{
    public float At(ArrayView<float> floats, Point offset)
    {
        var x = Find(floats, Start, Columns, IsRadial == 1 ? offset.Length : offset.X);
        var y = Find(floats, Start + Columns, Rows, offset.Y);
        var z = Find(floats, Start + Columns + Rows, Planes, offset.Z);
        var values = Start + Columns + Rows + Planes;
        var sum = 0f;
        for (var corner = 0; corner < 8; corner++)
        {
            var cell = (z.Index(corner & 4) * Rows + y.Index(corner & 2)) * Columns + x.Index(corner & 1);
            sum += x.Weight(corner & 1) * y.Weight(corner & 2) * z.Weight(corner & 4) * floats[values + cell];
        }

        return sum;
    }

    private static Bracket Find(ArrayView<float> floats, int axis, int count, float value)
    {
        var below = 0;
        for (var span = count - 1; span > 1; span -= span >> 1)
            below += floats[axis + below + (span >> 1)] < value ? span >> 1 : 0;
        var above = Math.Min(below + 1, count - 1);
        var fraction = (value - floats[axis + below]) / MathF.Max(floats[axis + above] - floats[axis + below], 1e-20f);
        return new(below, above, MathF.Min(MathF.Max(fraction, 0f), 1f));
    }

    /// <summary>The two neighbours of a value on an axis, and how far the value is toward the upper one.</summary>
    private readonly record struct Bracket(int Below, int Above, float Fraction)
    {
        public int Index(int upper) => upper == 0 ? Below : Above;

        public float Weight(int upper) => upper == 0 ? 1f - Fraction : Fraction;
    }
}
