using System.Buffers.Binary;
using System.Globalization;
using NanoLoc.Common;
using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace NanoLoc.Studies;

/// <summary>
/// Reads what <see cref="H5Output"/> wrote. Whatever is wrong with the file is an <see cref="InvalidDataException"/>.
/// </summary>
internal sealed class H5Input : IDisposable
{
    private readonly FileStream stream;
    private readonly NativeFile file;
    private readonly FileKind kind;

    public H5Input(string path, FileKind kind)
    {
        (Path, this.kind, stream) = (path, kind, InputFile.Open(path));
        try
        {
            CheckSuperblock();
            file = Guard("its header", () => H5File.Open(stream, leaveOpen: true));
            var format = Guard("its header", () => file.AttributeExists("format")) ? Text("format") : null;
            if (format != kind.Format)
                throw NotOurs(format is null ? "it is HDF5 of another program" : $"its format is {TextFile.Quote(format)}");
            if (Long("format_version", 1) is var version && version > kind.Version)
                throw FileKind.TooNew(path, version, kind.Version);
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    public string Path { get; }

    private static ReadOnlySpan<byte> Signature => [0x89, (byte)'H', (byte)'D', (byte)'F', 0x0d, 0x0a, 0x1a, 0x0a];

    /// <summary>Whether a file says that it is of this kind, in any version.</summary>
    public static bool Is(string path, FileKind kind)
    {
        try
        {
            new H5Input(path, kind).Dispose();
            return true;
        }
        catch (Exception error) when (error is InvalidDataException or IOException or NotSupportedException)
        {
            return error is NotSupportedException;
        }
    }

    public void Dispose()
    {
        file.Dispose();
        stream.Dispose();
    }

    public InvalidDataException Damaged(string cause) => new($"{Path}: the {kind.Noun} file is damaged: {cause}");

    public bool Has(string path) => Guard(path, () => file.LinkExists(path));

    public string Text(string attribute) =>
        Guard($"the attribute {attribute}", () => file.Attribute(attribute).Read<string>() ?? "");

    public double Real(string attribute) => Number<double>(attribute);

    public long Long(string attribute, long min = long.MinValue, long max = long.MaxValue) =>
        Number<long>(attribute) is var value && value >= min && value <= max
            ? value
            : throw Damaged(string.Create(CultureInfo.InvariantCulture, $"the attribute {attribute} cannot be {value}."));

    public int Int(string attribute, int min, int max) => (int)Long(attribute, min, max);

    public string TextDataset(string path) => Guard(path, () => file.Dataset(path).Read<string>() ?? "");

    public string[] Texts(string path) => Guard(path, () => Vector(path).Read<string[]>());

    public int[] Ints(string path) => Guard(path, () => Typed<int>(path).Read<int[]>());

    /// <summary>The number of rows of a table, which the file is known to have room for.</summary>
    public long Count<T>(string table, Layout<T> layout) =>
        Guard(table, () => (long)Vector($"{table}/{layout.Columns[0].Name}").Space.Dimensions[0]);

    /// <summary>A table's rows, read a batch at a time.</summary>
    public IEnumerable<T> Rows<T>(string table, Layout<T> layout, long first = 0, long? count = null)
    {
        var (columns, total) = (layout.Columns, Count(table, layout));
        var names = columns.ConvertAll(column => $"{table}/{column.Name}");
        var datasets = columns.Zip(names, (column, name) => column.IsWhole ? Typed<long>(name) : Typed<double>(name)).ToArray();
        var end = first + count ?? total;
        if (end > total || datasets.Any(dataset => (long)dataset.Space.Dimensions[0] != total))
            throw Damaged($"the arrays in {table} do not have the length that they should.");

        var (cells, batch, wholes) = (new Cells(columns.Count), Array.Empty<double[]>(), Array.Empty<long>());
        for (var start = first; start < end; start += H5Output.BatchRows)
        {
            var length = (int)Math.Min(H5Output.BatchRows, end - start);
            if (length != wholes.Length)
                (batch, wholes) = ([.. columns.Select(_ => new double[length])], new long[length]);
            for (var c = 0; c < batch.Length; c++)
                ReadColumn(names[c], datasets[c], start, batch[c], columns[c].IsWhole ? wholes : null);
            for (var i = 0; i < length; i++)
            {
                for (var c = 0; c < batch.Length; c++)
                    cells.Values[c] = batch[c][i];
                yield return ReadRow(table, layout, cells, start + i);
            }
        }
    }

    /// <summary>PureHDF would take the bits of any type of the same size.</summary>
    private static bool Holds<T>(IH5DataType type) where T : unmanaged =>
        type.Class == (typeof(T) == typeof(double) ? H5DataTypeClass.FloatingPoint : H5DataTypeClass.FixedPoint)
        && type.Size == System.Runtime.CompilerServices.Unsafe.SizeOf<T>();

    private void ReadColumn(string name, IH5Dataset dataset, long start, double[] reals, long[]? wholes) => Guard(name, () =>
    {
        var range = new HyperslabSelection((ulong)start, (ulong)reals.Length);
        if (wholes is null)
            dataset.Read(reals, range);
        else
            dataset.Read(wholes, range);
        for (var i = 0; i < wholes?.Length; i++)
            reals[i] = wholes[i];
        return reals;
    });

    private T ReadRow<T>(string table, Layout<T> layout, Cells cells, long row)
    {
        try
        {
            return layout.Read(cells);
        }
        catch (ArgumentException error)
        {
            throw Damaged($"in row {row} of {table}, {error.Message}");
        }
    }

    private T Number<T>(string name) where T : unmanaged => Guard($"the attribute {name}", () =>
        file.Attribute(name) is var attribute && Holds<T>(attribute.Type)
            ? attribute.Read<T>()
            : throw Damaged($"the attribute {name} has the wrong type."));

    private IH5Dataset Typed<T>(string path) where T : unmanaged => Guard(path, () =>
        Vector(path) is var dataset && Holds<T>(dataset.Type) ? dataset : throw Damaged($"{path} has the wrong type."));

    /// <summary>An array of one dimension. A byte for each entry leaves room for a file that was compressed later.</summary>
    private IH5Dataset Vector(string path) =>
        file.Dataset(path) is { Space.Dimensions: [var length] } dataset && length <= (ulong)stream.Length
            ? dataset
            : throw Damaged($"{path} has a shape that the file cannot hold.");

    private void CheckSuperblock()
    {
        const int VersionOffset = 8, EndOffset = 28;
        Span<byte> head = stackalloc byte[EndOffset + sizeof(long)];
        if (stream.CanSeek && stream.Length >= head.Length)
            stream.ReadExactly(head);
        if (!head.StartsWith(Signature))
            throw NotOurs("it is not HDF5");
        var end = BinaryPrimitives.ReadUInt64LittleEndian(head[EndOffset..]);
        if (head[VersionOffset] >= 2 && end > (ulong)stream.Length)
            throw Damaged($"it is cut off after {stream.Length} of {end} bytes. Copy it again.");
        stream.Position = 0;
    }

    private InvalidDataException NotOurs(string cause) => new($"{Path}: this is not a NanoLoc {kind.Noun} file: {cause}.");

    /// <summary>PureHDF meets a bad file with exceptions of any type.</summary>
    private T Guard<T>(string part, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (!error.Message.StartsWith($"{Path}: ", StringComparison.Ordinal))
        {
            throw new InvalidDataException(Damaged($"{part} is missing or cannot be read.").Message, error);
        }
    }
}
