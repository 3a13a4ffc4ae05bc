using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace NanoLoc;

/// <summary>Moves floats between separate rows, such as boxes, and lanes that hold one row in each element.</summary>
internal static unsafe class LaneTranspose<T> where T : unmanaged, IVectorLane<T>
{
    private static bool IsWide { [MethodImpl(AggressiveInlining)] get => Avx512F.IsSupported && T.Count == 16; }

    /// <summary>
    /// Element i of <c>lanes[j * stride]</c> receives <c>rows[i][j]</c>, for j below <paramref name="length"/>.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Gather(float** rows, int length, T* lanes, nint stride)
    {
        for (var done = 0; length >= 4 && done < length; done += 4)
        {
            // The last four floats may overlap those before them.
            nint first = Math.Min(done, length - 4);
            var target = lanes + first * stride;
            if (IsWide)
            {
                // Quarter q of vector i holds four floats of row 4q + i, so transposing within quarters is all that is left.
                var wide = (Vector512<float>*)target;
                (wide[0], wide[stride], wide[2 * stride], wide[3 * stride]) = Transpose(
                    Quarters(rows, first), Quarters(rows + 1, first), Quarters(rows + 2, first), Quarters(rows + 3, first));
                continue;
            }

            for (var i = 0; i < T.Count; i += 4)
            {
                var part = (float*)target + i;
                var next = stride * T.Count;
                Transpose(rows[i] + first, rows[i + 1] + first, rows[i + 2] + first, rows[i + 3] + first,
                    part, part + next, part + 2 * next, part + 3 * next);
            }
        }

        for (var done = 0; length < 4 && done < length; done++)
        {
            for (var i = 0; i < T.Count; i++)
                ((float*)(lanes + done * stride))[i] = rows[i][done];
        }
    }

    /// <summary>The reverse of <see cref="Gather"/>, for a length that is a multiple of four.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Scatter(T* lanes, int length, float** rows)
    {
        for (nint done = 0; done < length; done += 4)
        {
            if (IsWide)
            {
                var wide = (Vector512<float>*)(lanes + done);
                var (a, b, c, d) = Transpose(wide[0], wide[1], wide[2], wide[3]);
                StoreQuarters(a, rows, done);
                StoreQuarters(b, rows + 1, done);
                StoreQuarters(c, rows + 2, done);
                StoreQuarters(d, rows + 3, done);
                continue;
            }

            for (var i = 0; i < T.Count; i += 4)
            {
                var source = (float*)(lanes + done) + i;
                Transpose(source, source + T.Count, source + 2 * T.Count, source + 3 * T.Count,
                    rows[i] + done, rows[i + 1] + done, rows[i + 2] + done, rows[i + 3] + done);
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static Vector512<float> Quarters(float** rows, nint offset)
    {
        var quarters = Vector128.Load(rows[0] + offset).ToVector256Unsafe().ToVector512Unsafe();
        quarters = Avx512F.InsertVector128(quarters, Vector128.Load(rows[4] + offset), 1);
        quarters = Avx512F.InsertVector128(quarters, Vector128.Load(rows[8] + offset), 2);
        return Avx512F.InsertVector128(quarters, Vector128.Load(rows[12] + offset), 3);
    }

    [MethodImpl(AggressiveInlining)]
    private static void StoreQuarters(Vector512<float> quarters, float** rows, nint offset)
    {
        quarters.GetLower().GetLower().Store(rows[0] + offset);
        Avx512F.ExtractVector128(quarters, 1).Store(rows[4] + offset);
        Avx512F.ExtractVector128(quarters, 2).Store(rows[8] + offset);
        Avx512F.ExtractVector128(quarters, 3).Store(rows[12] + offset);
    }

    /// <summary>Transposes the four 4x4 blocks that lie side by side in four vectors.</summary>
    [MethodImpl(AggressiveInlining)]
    private static (Vector512<float>, Vector512<float>, Vector512<float>, Vector512<float>) Transpose(
        Vector512<float> a, Vector512<float> b, Vector512<float> c, Vector512<float> d)
    {
        var (lowAc, lowBd) = (Avx512F.UnpackLow(a, c), Avx512F.UnpackLow(b, d));
        var (highAc, highBd) = (Avx512F.UnpackHigh(a, c), Avx512F.UnpackHigh(b, d));
        return (Avx512F.UnpackLow(lowAc, lowBd), Avx512F.UnpackHigh(lowAc, lowBd),
            Avx512F.UnpackLow(highAc, highBd), Avx512F.UnpackHigh(highAc, highBd));
    }

    [MethodImpl(AggressiveInlining)]
    private static void Transpose(
        float* a, float* b, float* c, float* d, float* first, float* second, float* third, float* fourth)
    {
        var block = Matrix4x4.Transpose(Matrix4x4.Create(Vector4.Load(a), Vector4.Load(b), Vector4.Load(c), Vector4.Load(d)));
        block.X.Store(first);
        block.Y.Store(second);
        block.Z.Store(third);
        block.W.Store(fourth);
    }
}
