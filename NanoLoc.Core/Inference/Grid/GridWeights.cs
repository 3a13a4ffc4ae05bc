using System.Runtime.CompilerServices;

namespace NanoLoc;

/// <summary>
/// The weights of a grid's cells, each held as <c>factor * 2^log</c>. A photon's rate multiplies the factor and a dwell adds
/// to the log, so a step needs no logarithm; the factors are folded into the logs before they can leave a float's range.
/// A log has no floor, so a cell that has fallen behind by any amount can come back.
/// </summary>
internal sealed class GridWeights<T>(GridLayout layout) where T : struct, ILane<T>, IVectorLane<T>
{
    /// <summary><see cref="Weight"/> gives this many times the true weight.</summary>
    public const float Scale = 104.492146f;

    /// <summary>Factors stay within this many bits of 1.</summary>
    public const double MaxFactorBits = 90;

    private double factorBits = MaxFactorBits;

    public AlignedFloats Logs { get; } = new(layout.Length);

    public AlignedFloats Factors { get; } = new(layout.Length);

    /// <summary>
    /// <see cref="Scale"/> * factor * 2^log, to a relative 3e-6, and at least 2^-110 so that no product is denormal.
    /// Only moments are made from it, so neither the error nor the floor builds up.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Weight(T log, T factor)
    {
        log = T.Max(log, -220f);
        var rounded = log + VectorMath.Rounder;
        var f = log - (rounded - VectorMath.Rounder);

        // A minimax fit of 2^f, scaled to a leading coefficient of 1, which saves a multiplication.
        var power = T.MulAdd(T.MulAdd(T.MulAdd(f + 5.84298143f, f, 25.1039902f), f, 72.4258392f), f, Scale);
        return T.MaxBits(T.AddBits(power * factor, T.ShiftIntoExponent(rounded)), 7.7e-34f);
    }

    public void Reset(AlignedFloats logs)
    {
        logs.Span.CopyTo(Logs.Span);
        Factors.Span.Fill(1);
        factorBits = 0;
    }

    /// <summary>Makes room for every factor to change by up to <paramref name="bits"/>, either way.</summary>
    public void Reserve(double bits)
    {
        if (factorBits + bits > MaxFactorBits)
            Fold();
        factorBits += bits;
    }

    /// <summary>Scales the weights so that the largest is 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Normalize()
    {
        if (factorBits > 0)
            Fold();

        ref var logs = ref Logs[0];
        nint length = layout.Length;
        T peaks = float.NegativeInfinity;
        for (nint i = 0; i < length; i += T.Count)
            peaks = T.Max(peaks, T.Load(in logs, i));

        T peak = VectorMath.Largest(peaks);
        for (nint i = 0; i < length; i += T.Count)
            T.Store(T.Load(in logs, i) - peak, ref logs, i);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public PlaneSums Sum(int plane, CenteredAxis<T> x, CenteredAxis<T> y)
    {
        var sums = default(PlaneAccumulator<T>);
        ref float logs = ref Logs[plane * layout.PlaneLength], factors = ref Factors[plane * layout.PlaneLength];
        ref float offsetsX = ref x.Offsets[0], offsetsY = ref y.Offsets[0], squaresY = ref y.Squares[0];
        nint columns = layout.Columns, rows = layout.Rows, i = 0;
        for (nint column = 0; column < columns; column += T.Count)
        {
            for (nint row = 0; row < rows; row++, i += T.Count)
                sums.AddRow(Weight(T.Load(in logs, i), T.Load(in factors, i)), Unsafe.Add(ref offsetsY, row), Unsafe.Add(ref squaresY, row));
            sums.EndStrip(T.Load(in offsetsX, column));
        }

        return sums.Total();
    }

    /// <summary>The sum of <see cref="Weight"/> over some cells.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float Sum(ReadOnlySpan<int> indices)
    {
        Span<float> logs = stackalloc float[T.Count], factors = stackalloc float[T.Count];
        T sum = 0f;
        for (var start = 0; start < indices.Length; start += T.Count)
        {
            for (var k = 0; k < T.Count; k++)
                (logs[k], factors[k]) = start + k < indices.Length ? (Logs[indices[start + k]], Factors[indices[start + k]]) : (float.MinValue, 1);
            sum += Weight(T.Load(in logs[0]), T.Load(in factors[0]));
        }

        return T.Sum(sum);
    }

    /// <summary>One weight, in double precision.</summary>
    public double Exact(int index) => Factors[index] * double.Exp2(Logs[index]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fold()
    {
        ref float logs = ref Logs[0], factors = ref Factors[0];
        for (nint i = 0, length = layout.Length; i < length; i += T.Count)
        {
            T.Store(T.MulAdd(T.Log(T.Load(in factors, i)), VectorMath.Log2E, T.Load(in logs, i)), ref logs, i);
            T.Store(1f, ref factors, i);
        }

        factorBits = 0;
    }
}
