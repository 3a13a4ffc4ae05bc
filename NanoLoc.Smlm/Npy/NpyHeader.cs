using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace NanoLoc.Smlm;

/// <summary>What a .npy file says of its array. The numbers start at <paramref name="DataOffset"/>.</summary>
internal sealed partial record NpyHeader(SampleFormat Format, bool FortranOrder, long[] Shape, long DataOffset)
{
    private const int MaxBytes = 1 << 16;

    private static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    public static NpyHeader Read(BinaryFile file)
    {
        Span<byte> start = stackalloc byte[12];
        file.Read(0, start[..(int)Math.Min(start.Length, file.Length)]);
        if (start.StartsWith("PK"u8))
            throw file.Invalid("this is a .npz archive, not one array. Save the array with numpy.save.");
        if (!start.StartsWith(Magic))
            throw file.Invalid(file.Length == 0 ? "the file is empty." : "this is not a .npy file. Save it with numpy.save.");
        if (file.Length < start.Length)
            throw file.Invalid("the file is cut off inside its header.");

        var (textOffset, textBytes) = start[6] switch
        {
            1 => (10, BinaryPrimitives.ReadUInt16LittleEndian(start[8..])),
            2 or 3 => (12, BinaryPrimitives.ReadUInt32LittleEndian(start[8..])),
            _ => throw file.Invalid($"this is .npy version {start[6]}, and only versions 1 to 3 are known."),
        };
        if (textBytes > MaxBytes)
            throw file.Invalid($"the header claims {textBytes} bytes, and the limit is {MaxBytes}.");
        if (!file.Holds(textOffset, textBytes))
            throw file.Invalid("the file is cut off inside its header.");

        var bytes = new byte[textBytes];
        file.Read(textOffset, bytes);
        var text = Encoding.Latin1.GetString(bytes);
        var (dtype, order, shape) = (DtypePattern().Match(text), OrderPattern().Match(text), ShapePattern().Match(text));
        if (!dtype.Success || !order.Success || !shape.Success)
            throw file.Invalid("the header is damaged: it must give 'descr', 'fortran_order' and 'shape'.");

        var name = dtype.Groups[1].Success ? $"'{dtype.Groups[1].Value}'" : "a record type";
        var format = SampleFormat.Parse(dtype.Groups[1].Value)
            ?? throw file.Invalid($"the dtype is {name}, not integers or floats. Convert it with astype('float32').");
        long[] sizes = [.. shape.Groups[1].Captures.Select(size => long.Parse(size.ValueSpan, CultureInfo.InvariantCulture))];
        return new NpyHeader(format, order.Groups[1].Value == "True", sizes, textOffset + textBytes);
    }

    [GeneratedRegex("""['"]descr['"]\s*:\s*(?:['"]([ -&(-~]{0,40}?)['"]|\[)""")]
    private static partial Regex DtypePattern();

    [GeneratedRegex("""['"]fortran_order['"]\s*:\s*(True|False)""")]
    private static partial Regex OrderPattern();

    // Python 2 wrote an L after long integers.
    [GeneratedRegex("""['"]shape['"]\s*:\s*\((?>\s*([0-9]{1,18})L?\s*(?:,|(?=\))))*\s*\)""")]
    private static partial Regex ShapePattern();
}
