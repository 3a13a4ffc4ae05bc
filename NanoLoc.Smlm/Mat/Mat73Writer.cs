using System.Runtime.InteropServices;
using System.Text;

namespace NanoLoc.Smlm;

/// <summary>Writes one variable as a MAT file of version 7.3, laid out as MATLAB lays out its own.</summary>
internal sealed class Mat73Writer
{
    private const int UserBlockSize = 512, TextSize = 116;

    private readonly Hdf5Writer file;
    private readonly List<(string Name, long Address)> referenced = [];
    private readonly Dictionary<string, Hdf5Attribute> fieldLists = [];

    private Mat73Writer(Hdf5Writer file) => this.file = file;

    public static void Write(Stream stream, string variable, MatValue value, CancellationToken cancellation)
    {
        var header = new byte[UserBlockSize];
        Encoding.ASCII.GetBytes(
            "MATLAB 7.3 MAT-file, Platform: .NET, Created by: NanoLoc HDF5 schema 1.00 .".PadRight(TextSize), header);
        "\0\u0002IM"u8.CopyTo(header.AsSpan(MatFile.HeaderSize - 4));
        stream.Write(header);

        var writer = new Mat73Writer(new(stream, cancellation));
        List<(string, long)> links = [(variable, writer.Write(value))];
        if (writer.referenced.Count > 0)
            links.Add(("#refs#", writer.file.Group(writer.referenced)));
        writer.file.Finish(links);
    }

    private static Hdf5Attribute Class(string name) =>
        new(Mat73File.ClassAttribute, Hdf5Type.Ascii(name.Length), Encoding.ASCII.GetBytes(name));

    /// <summary>Tells MATLAB that integers stand for logicals (1) or for UTF-16 (2).</summary>
    private static Hdf5Attribute Decoding(byte code) =>
        new("MATLAB_int_decode", Hdf5Type.Number(NumberType.Of<int>()), [code, 0, 0, 0]);

    private static long[] Reversed(int[] dims) => [.. Enumerable.Reverse(dims).Select(length => (long)length)];

    private long Write(MatValue value) => value switch
    {
        MatText { Count: 0 } => WriteEmpty([0, 0], "char"),
        MatCell { Count: 0 } => WriteEmpty([0, 0], "cell"),
        MatStruct { Values: [] } => WriteEmpty(value.Count == 1 ? [1, 1] : [0, 0], "struct"),
        MatText text =>
            WriteNumbers(text.Dims, Column.Of(MemoryMarshal.Cast<char, ushort>(text.Characters)), Class("char"), Decoding(2)),
        MatCell cell => WriteReferences(cell.Dims, cell.Items, Class("cell")),
        MatStruct fields => WriteStruct(fields),
        MatNumbers { Count: > 0, IsLogical: true } flags => WriteNumbers(flags.Dims, flags.Real, Class("logical"), Decoding(1)),
        MatNumbers { Count: > 0, Imaginary: not null } complex => WriteComplex(complex),
        MatNumbers { Count: > 0 } numbers => WriteNumbers(numbers.Dims, numbers.Real, Class(numbers.Real.Type!.Name)),
        _ => WriteEmpty([0, 0], "double"),
    };

    private long WriteNumbers(int[] dims, Column values, params Hdf5Attribute[] attributes) =>
        file.Dataset(Hdf5Type.Number(values.Type!), Reversed(dims), [(values, values.Type!)], attributes);

    private long WriteComplex(MatNumbers numbers)
    {
        var type = numbers.Real.Type!;
        return file.Dataset(Hdf5Type.Compound([("real", type), ("imag", type)]), Reversed(numbers.Dims),
            [(numbers.Real, type), (numbers.Imaginary!, type)], Class(type.Name));
    }

    private long WriteEmpty(ReadOnlySpan<ulong> dims, string className) => WriteNumbers(
        [dims.Length], Column.Of(dims), Class(className),
        new(Mat73File.EmptyAttribute, Hdf5Type.Number(NumberType.Of<byte>()), [1]));

    private long WriteReferences(int[] dims, IEnumerable<MatValue> items, params Hdf5Attribute[] attributes)
    {
        var addresses = items.Select(Write).ToArray();
        foreach (var address in addresses)
            referenced.Add(($"r{referenced.Count}", address));
        return file.Dataset(
            Hdf5Type.Reference, Reversed(dims), [(Column.Of<long>(addresses), NumberType.Of<long>())], attributes);
    }

    private long WriteStruct(MatStruct value)
    {
        var links = value.Fields.Select((name, field) => (name, value.Count == 1
            ? Write(value.Values[field])
            : WriteReferences(value.Dims, value.Values.Skip(field).Where((_, i) => i % value.Fields.Length == 0)))).ToList();

        // A list of fields takes at least 4 KB, so structs with the same fields share one.
        var key = string.Join(' ', value.Fields);
        if (!fieldLists.TryGetValue(key, out var fields))
            fieldLists[key] = fields = file.TextList(Mat73File.FieldsAttribute, value.Fields);
        return file.Group(links, Class("struct"), fields);
    }
}
