using System.Buffers.Binary;
using System.IO.Compression;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace NanoLoc.Smlm;

/// <summary>The lossless compressions and the predictors of TIFF 6.0 and its technical notes.</summary>
internal static class TiffCodec
{
    public const int None = 1;

    /// <summary>No scheme here expands a block more: Deflate reaches 1032 times, and LZW about 1400.</summary>
    public const int MaxExpansion = 4096;

    private const int Lzw = 5, Deflate = 8, PackBits = 32773, OldDeflate = 32946;

    /// <summary>The name of what cannot be decoded, or null.</summary>
    public static string? Unsupported(long compression, long predictor) => compression switch
    {
        None or Lzw or Deflate or PackBits or OldDeflate => predictor is >= 1 and <= 3 ? null : $"predictor {predictor}",
        6 or 7 => "JPEG compression, which changes the counts,",
        33003 or 33005 or 34712 => "JPEG 2000 compression",
        34925 => "LZMA compression",
        34926 or 50000 => "Zstandard compression",
        _ => $"compression {compression}",
    };

    /// <summary>False where the stored bytes are damaged, or too few to fill the block.</summary>
    public static bool TryExpand(long compression, ArraySegment<byte> stored, Span<byte> block) => compression switch
    {
        None => stored.AsSpan().TryCopyTo(block),
        Lzw => TryLzw(stored, block),
        PackBits => TryPackBits(stored, block),
        _ => TryInflate(stored, block),
    };

    /// <summary>Turns a row of differences into values, and returns the format that they are then in.</summary>
    public static SampleFormat UndoPredictor(long predictor, SampleFormat format, Span<byte> row)
    {
        if (predictor == 1)
            return format;
        if (predictor == 3)
        {
            // The floating-point predictor differences bytes, after sorting them into planes, the most significant first.
            Accumulate<byte>(row);
            var planes = row.ToArray();
            var count = row.Length / format.Bytes;
            for (var plane = 0; plane < format.Bytes; plane++)
            {
                for (var i = 0; i < count; i++)
                    row[i * format.Bytes + plane] = planes[plane * count + i];
            }

            return format with { BigEndian = true };
        }

        format = format.ToMachineOrder(row);
        switch (format.Bytes)
        {
            case 1: Accumulate<byte>(row); break;
            case 2: Accumulate<ushort>(row); break;
            case 4: Accumulate<uint>(row); break;
            default: Accumulate<ulong>(row); break;
        }

        return format;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Accumulate<T>(Span<byte> row) where T : struct, IBinaryInteger<T>
    {
        var sum = T.Zero;
        foreach (ref var value in MemoryMarshal.Cast<byte, T>(row))
            value = sum += value;
    }

    private static bool TryInflate(ArraySegment<byte> stored, Span<byte> block)
    {
        var source = new MemoryStream(stored.Array!, stored.Offset, stored.Count);
        using var stream = new ZLibStream(source, CompressionMode.Decompress);
        try
        {
            stream.ReadExactly(block);

            // Reading on to the end makes zlib test its checksum.
            _ = stream.ReadByte();
            return true;
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            return false;
        }
    }

    private static bool TryPackBits(ReadOnlySpan<byte> stored, Span<byte> block)
    {
        while (!block.IsEmpty && stored.Length >= 2)
        {
            int header = (sbyte)stored[0];
            var length = header == sbyte.MinValue ? 0 : Math.Min(Math.Abs(header) + 1, block.Length);
            var used = header >= 0 ? length : Math.Min(length, 1);
            if (used >= stored.Length)
                return false;
            if (header >= 0)
                stored.Slice(1, length).CopyTo(block);
            else
                block[..length].Fill(stored[1]);
            stored = stored[(1 + used)..];
            block = block[length..];
        }

        return block.IsEmpty;
    }

    /// <summary>
    /// Entry k of the table is the k-th string since the last clear code and the first byte of the next. Both already stand in
    /// the output, so the table need only say where each string starts.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool TryLzw(ReadOnlySpan<byte> stored, Span<byte> block)
    {
        const int Clear = 256, FirstEntry = 258, MaxWidth = 12;
        Span<int> starts = stackalloc int[(1 << MaxWidth) + 1];
        var (next, width, bit, written) = (FirstEntry, 9, 0L, 0);
        while (written < block.Length)
        {
            if (bit + width > 8L * stored.Length)
                return false;
            var code = (int)(Window(stored[(int)(bit >> 3)..]) << (int)(bit & 7) >> 32 - width);
            bit += width;
            if (code == Clear)
            {
                (next, width) = (FirstEntry, 9);
                continue;
            }

            if (code >= next || code == Clear + 1)
                return false;
            if (next < starts.Length)
                starts[next++] = written;
            if (next == 1 << width && width < MaxWidth)
                width++;

            if (code < Clear)
            {
                block[written++] = (byte)code;
                continue;
            }

            // Most strings are short, and one copy of a fixed size spares a loop whose end cannot be predicted.
            var (from, last) = (starts[code], starts[code + 1]);
            if (last < written && last - from < Vector128<byte>.Count && written + Vector128<byte>.Count <= block.Length)
            {
                Vector128.Create<byte>(block[from..]).CopyTo(block[written..]);
                written += last + 1 - from;
                continue;
            }

            // Byte by byte, because a string may end in its own first byte.
            for (; from <= last && written < block.Length; from++)
                block[written++] = block[from];
        }

        return true;
    }

    /// <summary>The next 32 bits, with zeros past the end. A code has at least 9, so two bytes are always there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Window(ReadOnlySpan<byte> bytes) => bytes.Length >= 4
        ? BinaryPrimitives.ReadUInt32BigEndian(bytes)
        : (uint)(bytes[0] << 24 | bytes[1] << 16 | (bytes.Length > 2 ? bytes[2] << 8 : 0));
}
