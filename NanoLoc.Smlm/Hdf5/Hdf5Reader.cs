using System.Buffers.Binary;
using System.Reflection;
using NanoLoc.Common;
using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace NanoLoc.Smlm;

/// <summary>
/// Reads HDF5 through PureHDF, and adds what that leaves out: checks on sizes, byte order, and quick references.
/// </summary>
internal sealed class Hdf5Reader : IDisposable
{
    /// <summary>Deflate shrinks data at most 1032 times, so a dataset that claims more is not all in its file.</summary>
    private const int MaxCompression = 1100;

    private const BindingFlags Hidden = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    private readonly FileStream stream;

    public Hdf5Reader(string path)
    {
        stream = InputFile.Open(path);
        try
        {
            CheckSuperblock(path);
            Root = H5File.Open(stream, leaveOpen: true);
        }
        catch (Exception error)
        {
            stream.Dispose();
            throw IsFault(error) ? Damaged(path, error) : error;
        }
    }

    public static ReadOnlySpan<byte> Signature =>
        [0x89, (byte)'H', (byte)'D', (byte)'F', (byte)'\r', (byte)'\n', 0x1A, (byte)'\n'];

    public NativeFile Root { get; }

    /// <summary>
    /// Whether this came from a file's content. PureHDF throws every type of exception at that, the base type too.
    /// </summary>
    public static bool IsFault(Exception error) => error is not (InvalidDataException or OperationCanceledException);

    public static InvalidDataException Damaged(string path, Exception error) =>
        new($"{path}: the HDF5 file is damaged, or uses an unsupported feature. {error.GetBaseException().Message}", error);

    /// <summary>The number type that an HDF5 type is, if any. h5py stores a bool as an enumeration.</summary>
    public static NumberType? AsNumber(IH5DataType type) => type.Class switch
    {
        H5DataTypeClass.FloatingPoint => NumberType.All.FirstOrDefault(number => number.IsFloat && number.Size == type.Size),
        H5DataTypeClass.FixedPoint => NumberType.All.FirstOrDefault(number =>
            !number.IsFloat && number.Size == type.Size && number.IsSigned == type.FixedPoint.IsSigned),
        H5DataTypeClass.Enumerated => AsNumber(type.Enumeration.BaseType),
        _ => null,
    };

    public void Dispose()
    {
        Root.Dispose();
        stream.Dispose();
    }

    /// <summary>The number of elements, once it is clear that the file can hold them.</summary>
    public int CountOf(IH5Dataset dataset)
    {
        var count = dataset.Space.Dimensions.Aggregate(1.0, (product, length) => product * length);
        var compression = dataset.Layout.Class == H5DataLayoutClass.Chunked ? MaxCompression : 1;
        if (count * dataset.Type.Size > stream.Length * compression)
            throw new FormatException("It claims more data than the file can hold.");
        return count <= ColumnBuilder.MaxCount
            ? (int)count
            : throw new FormatException($"It has more than the limit of {ColumnBuilder.MaxCount} values.");
    }

    /// <summary>Reads a column for each of some numbers within a dataset's elements, in one pass.</summary>
    public Column[] ReadColumns(IH5Dataset dataset, IReadOnlyList<CompoundMember> members, CancellationToken cancellation)
    {
        var (count, stride) = (CountOf(dataset), dataset.Type.Size);
        var builders = members.Select(member => AsNumber(member.Type)!.NewBuilder()).ToArray();
        var isBigEndian = members.Select(member => IsBigEndian(member.Type)).ToArray();

        // A vector is read in blocks that stay in the cache. A matrix is metadata, and is read whole.
        var dims = dataset.Space.Dimensions;
        var isVector = dims.Count(length => length != 1) == 1;
        var rowsPerBlock = isVector ? Math.Max(1, (1 << 18) / stride) : count;
        var access = new H5DatasetAccess(ChunkCache: new SimpleReadingChunkCache(chunkSlotCount: 2, byteCount: int.MaxValue));
        var block = new byte[checked(Math.Min(count, rowsPerBlock) * stride)];
        for (var start = 0; start < count; start += rowsPerBlock)
        {
            cancellation.ThrowIfCancellationRequested();
            var rows = Math.Min(rowsPerBlock, count - start);
            var selection = isVector ? new HyperslabSelection(dims.Length, AlongVector(start, 0), AlongVector(rows, 1)) : null;
            ((NativeDataset)dataset).Read(access, block.AsSpan(0, rows * stride), selection);
            for (var i = 0; i < builders.Length; i++)
                builders[i].AddBytes(block.AsSpan(members[i].Offset), rows, stride, isBigEndian[i]);
        }

        return [.. builders.Select(builder => builder.Build())];

        ulong[] AlongVector(int value, ulong elsewhere) => [.. dims.Select(length => length == 1 ? elsewhere : (ulong)value)];
    }

    /// <summary>The objects that a dataset of references points to.</summary>
    /// <remarks>PureHDF's public way searches the whole file for each one, which takes a minute for a thousand cells.</remarks>
    public IEnumerable<IH5Object> Dereference(IH5Dataset references)
    {
        var link = typeof(NativeFile).Assembly.GetType("PureHDF.VOL.Native.NativeNamedReference", throwOnError: true)!;
        var create = link.GetConstructor([typeof(string), typeof(ulong), typeof(NativeFile)])!;
        var open = link.GetMethod("Dereference")!;
        return references.Read<byte[]>().Chunk(sizeof(ulong)).Select(address =>
            (IH5Object)open.Invoke(create.Invoke(["", BinaryPrimitives.ReadUInt64LittleEndian(address), Root]), null)!);
    }

    /// <summary>PureHDF neither shows a type's byte order nor heeds it in a record.</summary>
    private static bool IsBigEndian(IH5DataType type)
    {
        if (type.Class == H5DataTypeClass.Enumerated)
            return IsBigEndian(type.Enumeration.BaseType);
        var message = type.GetType().GetFields(Hidden).First(field => field.FieldType.Name == "DatatypeMessage").GetValue(type)!;
        var flags = message.GetType().GetProperty("BitField", Hidden)!.GetValue(message)!;
        return flags.GetType().GetProperty("ByteOrder", Hidden)!.GetValue(flags)!.ToString() == "BigEndian";
    }

    /// <summary>PureHDF would read a file that is cut off up to the cut, and then fail obscurely or not at all.</summary>
    private void CheckSuperblock(string path)
    {
        Span<byte> block = stackalloc byte[64];
        for (long start = 0; start < stream.Length; start = Math.Max(512, 2 * start))
        {
            block.Clear();
            var read = RandomAccess.Read(stream.SafeFileHandle, block, start);
            if (!block.StartsWith(Signature))
                continue;

            var (addressSize, firstAddress) = block[8] switch { 0 => (block[13], 24), 1 => (block[13], 28), _ => (block[9], 12) };
            var expected = addressSize == 8 ? BinaryPrimitives.ReadInt64LittleEndian(block[(firstAddress + 16)..]) : 0;
            if (read < block.Length || stream.Length < expected)
            {
                throw new InvalidDataException($"{path}: the file is cut off after {stream.Length} bytes"
                    + (expected > stream.Length ? $" of {expected}." : "."));
            }

            return;
        }

        throw new InvalidDataException($"{path}: it has no HDF5 signature, so it is of another format, or is cut off.");
    }
}
