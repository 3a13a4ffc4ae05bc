using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace NanoLoc;

/// <summary>Moves floats between separate rows, such as boxes, and lanes that hold one row in each element.</summary>
internal static unsafe class LaneTranspose<T> where T : unmanaged, IVectorLane<T>
{
    /// <summary>
    /// Element i of <c>lanes[j * stride]</c> receives <c>rows[i][j]</c>, for j below <paramref name="length"/>.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Gather(float** rows, int length, T* lanes, nint stride)
    {
        var done = 0;
        for (; Avx512F.IsSupported && T.Count == 16 && done + 4 <= length; done += 4)
        {
            // Quarter q of vector i holds four floats of row 4q + i, so that transposing within quarters is all that is left.
            Transpose(Quarters(rows, done), Quarters(rows + 1, done), Quarters(rows + 2, done), Quarters(rows + 3, done),
                lanes + done * stride, stride);
        }

        for (; done + 4 <= length; done += 4)
        {
            for (var i = 0; i < T.Count; i += 4)
            {
                var target = (float*)(lanes + done * stride) + i;
                var next = stride * T.Count;
                Transpose(rows[i] + done, rows[i + 1] + done, rows[i + 2] + done, rows[i + 3] + done,
                    target, target + next, target + 2 * next, target + 3 * next);
            }
        }

        for (; done < length; done++)
        {
            for (var i = 0; i < T.Count; i++)
                ((float*)(lanes + done * stride))[i] = rows[i][done];
        }
    }

    /// <summary>The reverse of <see cref="Gather"/>, for a length that is a multiple of four.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Scatter(T* lanes, int length, float** rows)
    {
        for (var done = 0; done < length; done += 4)
        {
            for (var i = 0; i < T.Count; i += 4)
            {
                var source = (float*)(lanes + done) + i;
                Transpose(source, source + T.Count, source + 2 * T.Count, source + 3 * T.Count,
                    rows[i] + done, rows[i + 1] + done, rows[i + 2] + done, rows[i + 3] + done);
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static Vector512<float> Quarters(float** rows, int offset)
    {
        var quarters = Vector128.Load(rows[0] + offset).ToVector256Unsafe().ToVector512Unsafe();
        quarters = Avx512F.InsertVector128(quarters, Vector128.Load(rows[4] + offset), 1);
        quarters = Avx512F.InsertVector128(quarters, Vector128.Load(rows[8] + offset), 2);
        return Avx512F.InsertVector128(quarters, Vector128.Load(rows[12] + offset), 3);
    }

    [MethodImpl(AggressiveInlining)]
    private static void Transpose(
        Vector512<float> a, Vector512<float> b, Vector512<float> c, Vector512<float> d, T* lanes, nint stride)
    {
        var target = (Vector512<float>*)lanes;
        var (lowAc, lowBd) = (Avx512F.UnpackLow(a, c), Avx512F.UnpackLow(b, d));
        var (highAc, highBd) = (Avx512F.UnpackHigh(a, c), Avx512F.UnpackHigh(b, d));
        target[0] = Avx512F.UnpackLow(lowAc, lowBd);
        target[stride] = Avx512F.UnpackHigh(lowAc, lowBd);
        target[2 * stride] = Avx512F.UnpackLow(highAc, highBd);
        target[3 * stride] = Avx512F.UnpackHigh(highAc, highBd);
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
