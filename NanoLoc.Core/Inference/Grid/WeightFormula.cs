using System.Runtime.CompilerServices;

namespace NanoLoc;

/// <summary>
/// <see cref="Scale"/> * factor * 2^log, to a relative 8e-5. Only moments are made from it, so its error does not build up.
/// </summary>
internal readonly struct WeightFormula<T> where T : struct, ILane<T>, IVectorLane<T>
{
    /// <summary>The polynomial is a minimax fit of 2^f, scaled to a leading coefficient of 1 to save a multiplication.</summary>
    public const float Scale = 12.8165249f;

    /// <summary>Factors stay within this many bits of 1.</summary>
    public const float MaxFactorBits = 45;

    // Read from an array so that they stay in registers: the JIT would load a literal again for every row.
    private static readonly float[] Constants = [MaxFactorBits - 126, 2.89739992f, 8.91816629f, 12.8155665f];

    private readonly T floor, c2, c1, c0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WeightFormula()
    {
        var constants = Constants;
        floor = constants[0];
        c2 = constants[1];
        c1 = constants[2];
        c0 = constants[3];
    }

    /// <summary>The floor on the log keeps the weight from being denormal, and lifts it to 2^-36 at most.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Of(T log, T factor)
    {
        log = T.Max(log, floor);
        var f = T.Fraction(log);
        return T.Scale(T.MulAdd(T.MulAdd(f + c2, f, c1), f, c0) * factor, log);
    }
}
