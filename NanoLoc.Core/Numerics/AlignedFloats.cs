using System.Runtime.InteropServices;

namespace NanoLoc;

/// <summary>Zeroed floats that start on a cache line and end on a whole lane, so that no vector load spans two lines.</summary>
internal readonly struct AlignedFloats
{
    private const int CacheLine = 64;
    private readonly float[] array;
    private readonly int start;

    public AlignedFloats(int count)
    {
        Length = Simd.Pad(count);
        array = GC.AllocateArray<float>(Length + CacheLine / sizeof(float), pinned: true);
        start = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(array, 0) & (CacheLine - 1)) / sizeof(float);
    }

    public int Length { get; }

    public Span<float> Span => array.AsSpan(start, Length);

    public ref float this[int index] => ref array[start + index];
}
