using System.Text;

namespace NanoLoc.Smlm;

/// <summary>An HDF5 datatype message of version 1, and the size in bytes of one element.</summary>
internal sealed record Hdf5Type(byte[] Message, int Size)
{
    private enum Class : byte { Integer = 0, Float = 1, String = 3, Compound = 6, Reference = 7, Sequence = 9 }

    public static Hdf5Type Reference { get; } = Make(Class.Reference, 0, 8, new());

    /// <summary>Text of any length, as MATLAB lists a struct's fields: a sequence of strings of one character.</summary>
    public static Hdf5Type Characters { get; } = Make(Class.Sequence, 0, 16, new Hdf5Bytes().Add(Ascii(1).Message));

    public static Hdf5Type Ascii(int length) => Make(Class.String, 0, length, new());

    public static Hdf5Type Number(NumberType type)
    {
        const int Signed = 8, ImpliedLeadingBit = 0x20;
        var bits = 8 * type.Size;
        var properties = new Hdf5Bytes().U16(0).U16(bits);
        if (!type.IsFloat)
            return Make(Class.Integer, type.IsSigned ? Signed : 0, type.Size, properties);

        var (mantissa, exponent) = type.Size == 4 ? (23, 8) : (52, 11);
        properties.U8(mantissa).U8(exponent).U8(0).U8(mantissa).U32((1 << (exponent - 1)) - 1);
        return Make(Class.Float, ImpliedLeadingBit | (bits - 1) << 8, type.Size, properties);
    }

    /// <summary>A packed record.</summary>
    public static Hdf5Type Compound(IReadOnlyList<(string Name, NumberType Type)> members)
    {
        const int UnusedArrayShape = 28;
        var (properties, offset) = (new Hdf5Bytes(), 0);
        foreach (var (name, type) in members)
        {
            properties.AddPadded(Encoding.UTF8.GetBytes(name + '\0')).U32(offset).Zeros(UnusedArrayShape)
                .Add(Number(type).Message);
            offset += type.Size;
        }

        return Make(Class.Compound, members.Count, offset, properties);
    }

    private static Hdf5Type Make(Class kind, int flags, int size, Hdf5Bytes properties) =>
        new([.. new Hdf5Bytes().U8(0x10 | (int)kind).U16(flags).U8(0).U32(size).Add(properties.Span).Span], size);
}
