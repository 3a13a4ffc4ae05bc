using System.Text;

namespace NanoLoc.Smlm;

/// <summary>An attribute, with its data already encoded. Without dimensions it is a scalar.</summary>
internal sealed record Hdf5Attribute(string Name, Hdf5Type Type, byte[] Data, params long[] Dims);

/// <summary>
/// Streams a file in HDF5's earliest format, children before parents. Each method returns its object's address.
/// </summary>
/// <remarks>
/// MATLAB loads files with HDF5 1.8, which refuses the only format that PureHDF writes. This one (superblock 0, version 1 object
/// headers, symbol tables) is what MATLAB and h5py write themselves. It also needs no compile-time type for a table's rows.
/// </remarks>
internal sealed class Hdf5Writer
{
    private const long Undefined = -1;
    private const int SuperblockSize = 96, LinksPerLeaf = 8, ChildrenPerNode = 32, RowsPerBlock = 4096;

    private readonly Stream stream;
    private readonly long origin;
    private readonly CancellationToken cancellation;

    /// <summary>Begins at the stream's position, which must be 0 or the end of a user block.</summary>
    public Hdf5Writer(Stream stream, CancellationToken cancellation)
    {
        (this.stream, origin, this.cancellation) = (stream, stream.Position, cancellation);
        stream.Write(new byte[SuperblockSize]);
    }

    private enum Message { Dataspace = 1, Datatype = 3, FillValue = 5, Layout = 8, Attribute = 12, SymbolTable = 17 }

    private long Address => stream.Position - origin;

    /// <summary>Writes a dataset whose elements are one value of each of the columns in turn, converted to its type.</summary>
    public long Dataset(
        Hdf5Type type, long[] dims, IReadOnlyList<(Column Values, NumberType Type)> columns, params Hdf5Attribute[] attributes)
    {
        var (data, count) = (Address, columns[0].Values.Count);
        var block = new byte[Math.Min(count, RowsPerBlock) * type.Size];
        for (var start = 0; start < count; start += RowsPerBlock)
        {
            cancellation.ThrowIfCancellationRequested();
            var (rows, offset) = (Math.Min(RowsPerBlock, count - start), 0);
            foreach (var column in columns)
            {
                column.Type.Encode(column.Values, start, rows, block.AsSpan(offset), type.Size);
                offset += column.Type.Size;
            }

            stream.Write(block, 0, rows * type.Size);
        }

        const int Contiguous = 1;
        var size = (long)count * type.Size;
        return ObjectHeader(attributes,
            (Message.Dataspace, Dataspace(dims)),
            (Message.Datatype, new Hdf5Bytes().Add(type.Message)),
            (Message.FillValue, new Hdf5Bytes().U8(2).U8(2).U8(2).U8(1).U32(0)), // The library's defaults, in version 2.
            (Message.Layout, new Hdf5Bytes().U8(3).U8(Contiguous).U64(count == 0 ? Undefined : data).U64(size)));
    }

    /// <summary>Writes a group of objects with ASCII names.</summary>
    public long Group(IEnumerable<(string Name, long Address)> links, params Hdf5Attribute[] attributes)
    {
        // The names go in a heap, the links in sorted leaves, and above those a B-tree whose keys are each child's last name.
        var names = new Hdf5Bytes().Zeros(8);
        List<(long Address, long LastName)> level = [];
        foreach (var chunk in links.OrderBy(link => link.Name, StringComparer.Ordinal).Chunk(LinksPerLeaf))
        {
            var (leaf, nameOffset) = (new Hdf5Bytes().Add("SNOD"u8).U16(1).U16(chunk.Length), 0);
            foreach (var (name, address) in chunk)
            {
                AddLink(leaf, nameOffset = names.Length, address);
                names.AddPadded(Encoding.ASCII.GetBytes(name + '\0'));
            }

            level.Add((Put(leaf.Zeros(40 * (LinksPerLeaf - chunk.Length))), nameOffset));
        }

        var height = 0;
        do
        {
            level = TreeLevel(level, height++);
        }
        while (level.Count > 1);

        const int NoFreeBlock = 1;
        var heapData = Put(names);
        var heap = Put(new Hdf5Bytes().Add("HEAP"u8).U32(0).U64(names.Length).U64(NoFreeBlock).U64(heapData));
        return ObjectHeader(attributes, (Message.SymbolTable, new Hdf5Bytes().U64(level[0].Address).U64(heap)));
    }

    /// <summary>Stores ASCII texts in a global heap, and returns an attribute that lists them.</summary>
    public Hdf5Attribute TextList(string name, IReadOnlyList<string> texts)
    {
        const int SmallestHeap = 4096, HeaderSize = 16;
        var objects = new Hdf5Bytes();
        foreach (var (index, text) in texts.Index())
            objects.U16(index + 1).Zeros(6).U64(text.Length).AddPadded(Encoding.ASCII.GetBytes(text));

        // Object 0 is the free space, and its size includes its header.
        var free = Math.Max(HeaderSize, SmallestHeap - HeaderSize - objects.Length);
        objects.Zeros(8).U64(free).Zeros(free - HeaderSize);
        var heap = Put(new Hdf5Bytes().Add("GCOL"u8).U32(1).U64(HeaderSize + objects.Length).Add(objects.Span));

        var list = new Hdf5Bytes();
        foreach (var (index, text) in texts.Index())
            list.U32(text.Length).U64(heap).U32(index + 1);
        return new(name, Hdf5Type.Characters, [.. list.Span], texts.Count);
    }

    /// <summary>Writes the root group and the superblock.</summary>
    public void Finish(params IEnumerable<(string Name, long Address)> links)
    {
        var root = Group(links);
        var superblock = new Hdf5Bytes().Add(Hdf5Reader.Signature).Zeros(5).U8(8).U8(8).U8(0)
            .U16(LinksPerLeaf / 2).U16(ChildrenPerNode / 2).U32(0)
            .U64(origin).U64(Undefined).U64(stream.Position).U64(Undefined);
        AddLink(superblock, 0, root);
        stream.Position = origin;
        stream.Write(superblock.Span);
    }

    private static void AddLink(Hdf5Bytes bytes, long nameOffset, long address) => bytes.U64(nameOffset).U64(address).Zeros(24);

    private static Hdf5Bytes Dataspace(long[] dims) =>
        dims.Aggregate(new Hdf5Bytes().U8(1).U8(dims.Length).Zeros(6), (bytes, length) => bytes.U64(length));

    private static Hdf5Bytes Encode(Hdf5Attribute attribute)
    {
        var (name, space) = (Encoding.ASCII.GetBytes(attribute.Name + '\0'), Dataspace(attribute.Dims));
        return new Hdf5Bytes().U16(1).U16(name.Length).U16(attribute.Type.Message.Length).U16(space.Length)
            .AddPadded(name).AddPadded(attribute.Type.Message).AddPadded(space.Span).Add(attribute.Data);
    }

    private List<(long Address, long LastName)> TreeLevel(List<(long Address, long LastName)> children, int height)
    {
        const int NodeSize = 32 + 16 * ChildrenPerNode;
        var chunks = children.Chunk(ChildrenPerNode).DefaultIfEmpty([]).ToList();
        List<(long Address, long LastName)> nodes = [];
        long lastName = 0;
        Align();
        foreach (var (index, chunk) in chunks.Index())
        {
            var node = new Hdf5Bytes().Add("TREE"u8).U8(0).U8(height).U16(chunk.Length)
                .U64(index == 0 ? Undefined : Address - NodeSize).U64(index == chunks.Count - 1 ? Undefined : Address + NodeSize)
                .U64(lastName);
            foreach (var child in chunk)
                node.U64(child.Address).U64(lastName = child.LastName);
            nodes.Add((Put(node.Zeros(NodeSize - node.Length)), lastName));
        }

        return nodes;
    }

    private long ObjectHeader(Hdf5Attribute[] attributes, params (Message Kind, Hdf5Bytes Body)[] messages)
    {
        var all = new Hdf5Bytes();
        foreach (var (kind, body) in messages.Concat(attributes.Select(attribute => (Message.Attribute, Encode(attribute)))))
            all.U16((int)kind).U16((body.Length + 7) & ~7).U32(0).AddPadded(body.Span);
        return Put(new Hdf5Bytes().U16(1).U16(messages.Length + attributes.Length).U32(1).U64(all.Length).Add(all.Span));
    }

    private long Put(Hdf5Bytes bytes)
    {
        Align();
        stream.Write(bytes.Span);
        return Address - bytes.Length;
    }

    private void Align() => stream.Write(new byte[-Address & 7]);
}
