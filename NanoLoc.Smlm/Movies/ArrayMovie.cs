using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace NanoLoc.Smlm;

/// <summary>A movie in memory: an array of rank 3, whose elements are of the given kind and size.</summary>
internal sealed class ArrayMovie(Array array, SampleKind kind, int bytes) : Movie("array")
{
    private protected override void Load()
    {
        var (frames, height, width) = (array.GetLength(0), array.GetLength(1), array.GetLength(2));
        if (array.LongLength == 0 || (long)height * width > FrameLayout.MaxPixels)
        {
            throw new ArgumentException(
                $"a movie needs a frame of 1 to {FrameLayout.MaxPixels} pixels, but the array is [{frames}, {height}, {width}].");
        }

        Describe("in memory", new FrameLayout(Name, height, width, new(kind, bytes, !BitConverter.IsLittleEndian)), frames);
    }

    private protected override void Read(int index, Span<float> counts)
    {
        ref var frame = ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(array), (nint)(index * Layout.Bytes));
        Layout.Format.Decode(MemoryMarshal.CreateSpan(ref frame, (int)Layout.Bytes), counts);
    }
}
