using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;

namespace NanoLoc.Tests;

/// <summary>Assembles level 5 MAT files from the format's description, in either byte order, and with faults if wanted.</summary>
internal sealed class Level5Builder(bool isBigEndian = false)
{
    public byte[] File(params byte[][] variables) =>
        [.. Encoding.ASCII.GetBytes("MATLAB 5.0 MAT-file".PadRight(124)), .. Bytes<ushort>(0x0100, 0x4D49),
            .. variables.SelectMany(v => v)];

    public byte[] Compressed(byte[] variable)
    {
        var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, CompressionLevel.Fastest, leaveOpen: true))
            zlib.Write(variable);
        return [.. Bytes(15, (int)packed.Length), .. packed.ToArray()];
    }

    public byte[] Struct(string name, params (string Name, byte[] Value)[] fields) => Array(2, [1, 1], name,
    [
        Element(5, Bytes(32)),
        Element(1, Encoding.ASCII.GetBytes(string.Concat(fields.Select(field => field.Name.PadRight(32, '\0'))))),
        .. fields.Select(field => field.Value),
    ]);

    public byte[] Doubles(params double[] values) => Array(6, [values.Length, 1], "", Element(9, Bytes(values)));

    /// <summary>Doubles stored as 16-bit integers, as MATLAB stores whole numbers.</summary>
    public byte[] Narrow(params ushort[] values) => Array(6, [values.Length, 1], "", Element(4, Bytes(values)));

    public byte[] Complex(float[] real, float[] imaginary) =>
        Array(0x807, [real.Length, 1], "", Element(7, Bytes(real)), Element(7, Bytes(imaginary)));

    public byte[] Text(string text) => Array(4, [1, text.Length], "", Element(4, Bytes(text.ToCharArray())));

    public byte[] Cell(params byte[][] items) => Array(1, [items.Length, 1], "", items);

    public byte[] Array(int flags, int[] dims, string name, params byte[][] parts) => Element(14,
    [
        .. Element(6, Bytes(flags, 0)), .. Element(5, Bytes(dims)), .. Element(1, Encoding.ASCII.GetBytes(name)),
        .. parts.SelectMany(part => part),
    ]);

    private byte[] Element(int type, byte[] data) => data.Length is > 0 and <= 4
        ? [.. Bytes(data.Length << 16 | type), .. data, .. new byte[4 - data.Length]]
        : [.. Bytes(type, data.Length), .. data, .. new byte[-data.Length & 7]];

    private byte[] Bytes<T>(params T[] values) where T : unmanaged
    {
        var bytes = MemoryMarshal.AsBytes(values.AsSpan()).ToArray();
        return isBigEndian
            && values.Length > 0 ? [.. bytes.Chunk(bytes.Length / values.Length).SelectMany(Enumerable.Reverse)] : bytes;
    }
}
