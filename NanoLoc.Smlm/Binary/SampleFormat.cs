using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace NanoLoc.Smlm;

internal enum SampleKind
{
    Unsigned,
    Signed,
    Float,
}

/// <summary>How a file stores one number.</summary>
internal readonly record struct SampleFormat(SampleKind Kind, int Bytes, bool BigEndian = false)
{
    public bool IsSupported => Bytes is 2 or 4 or 8 || (Bytes == 1 && Kind != SampleKind.Float);

    /// <summary>NumPy's name for the type, such as <c>uint16</c>.</summary>
    public string Name => Kind switch { SampleKind.Unsigned => "uint", SampleKind.Signed => "int", _ => "float" } + Bytes * 8;

    /// <summary>Reads one of NumPy's spellings, such as <c>uint16</c> or <c>&gt;u2</c>. Null for other types.</summary>
    public static SampleFormat? Parse(string dtype)
    {
        var bigEndian = dtype.StartsWith('>');
        var name = dtype.TrimStart('<', '>', '|', '=');
        foreach (var (kind, code) in (ReadOnlySpan<(SampleKind, string)>)
            [(SampleKind.Unsigned, "u"), (SampleKind.Signed, "i"), (SampleKind.Float, "f")])
        {
            for (var bytes = 1; bytes <= 8; bytes *= 2)
            {
                var format = new SampleFormat(kind, bytes, bigEndian);
                if (format.IsSupported && (name == format.Name || name == code + bytes))
                    return format;
            }
        }

        return null;
    }

    /// <summary>Converts stored numbers to floats. <paramref name="stored"/> is left in this machine's byte order.</summary>
    public void Decode(Span<byte> stored, Span<float> values)
    {
        stored = stored[..(values.Length * Bytes)];
        ToMachineOrder(stored);
        switch (Kind, Bytes)
        {
            case (SampleKind.Unsigned, 1): Convert<byte>(stored, values); break;
            case (SampleKind.Unsigned, 2): Widen(MemoryMarshal.Cast<byte, ushort>(stored), values); break;
            case (SampleKind.Unsigned, 4): Convert<uint>(stored, values); break;
            case (SampleKind.Unsigned, 8): Convert<ulong>(stored, values); break;
            case (SampleKind.Signed, 1): Convert<sbyte>(stored, values); break;
            case (SampleKind.Signed, 2): Convert<short>(stored, values); break;
            case (SampleKind.Signed, 4): Convert<int>(stored, values); break;
            case (SampleKind.Signed, 8): Convert<long>(stored, values); break;
            case (SampleKind.Float, 2): Convert<Half>(stored, values); break;
            case (SampleKind.Float, 4): MemoryMarshal.Cast<byte, float>(stored).CopyTo(values); break;
            case (SampleKind.Float, 8): Convert<double>(stored, values); break;
            default: throw new InvalidOperationException($"{Name} is not a supported type.");
        }
    }

    /// <summary>Puts stored numbers in this machine's byte order, and returns their new format.</summary>
    public SampleFormat ToMachineOrder(Span<byte> stored)
    {
        if (BigEndian != BitConverter.IsLittleEndian)
            return this;
        if (Bytes == 2)
            BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, short>(stored), MemoryMarshal.Cast<byte, short>(stored));
        else if (Bytes == 4)
            BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, int>(stored), MemoryMarshal.Cast<byte, int>(stored));
        else if (Bytes == 8)
            BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, long>(stored), MemoryMarshal.Cast<byte, long>(stored));
        return this with { BigEndian = !BigEndian };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Convert<T>(ReadOnlySpan<byte> stored, Span<float> values) where T : struct, INumberBase<T>
    {
        var numbers = MemoryMarshal.Cast<byte, T>(stored);
        for (var i = 0; i < values.Length; i++)
            values[i] = float.CreateTruncating(numbers[i]);
    }

    /// <summary>Nearly every camera writes 16 bits, so this type has a vector loop.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Widen(ReadOnlySpan<ushort> counts, Span<float> values)
    {
        var source = MemoryMarshal.Cast<ushort, Vector<ushort>>(counts);
        var target = MemoryMarshal.Cast<float, Vector<float>>(values);
        for (var i = 0; i < source.Length; i++)
        {
            Vector.Widen(source[i], out var low, out var high);
            target[2 * i] = Vector.ConvertToSingle(Vector.AsVectorInt32(low));
            target[2 * i + 1] = Vector.ConvertToSingle(Vector.AsVectorInt32(high));
        }

        for (var i = source.Length * Vector<ushort>.Count; i < counts.Length; i++)
            values[i] = counts[i];
    }
}
