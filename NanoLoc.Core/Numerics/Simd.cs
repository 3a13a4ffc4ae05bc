using System.Numerics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace NanoLoc;

/// <summary>Which vector lane this machine runs.</summary>
internal static class Simd
{
    /// <summary>Buffers are padded to a multiple of this many floats, which suits every lane.</summary>
    public const int MaxCount = 16;

    /// <summary>True where <see cref="Lane512"/> is the lane to use, and false for <see cref="LaneNative"/>.</summary>
    public static bool Use512 => Avx512DQ.IsSupported;

    /// <summary>Floats in a lane.</summary>
    public static int Count => Use512 ? Lane512.Count : LaneNative.Count;

    public static string InstructionSet =>
        Use512 ? "AVX-512"
        : Avx2.IsSupported ? "AVX2"
        : AdvSimd.IsSupported ? "NEON"
        : Vector.IsHardwareAccelerated ? "SSE"
        : "no SIMD";

    /// <summary>Rounds a number of floats up to whole lanes.</summary>
    public static int Pad(int count) => (count + MaxCount - 1) / MaxCount * MaxCount;
}
