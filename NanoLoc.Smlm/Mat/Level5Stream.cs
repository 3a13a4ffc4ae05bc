using System.Buffers.Binary;

namespace NanoLoc.Smlm;

/// <summary>
/// The tagged elements of a level 5 MAT file. Memory grows with the bytes that arrive, never with a tag's claim.
/// </summary>
internal sealed class Level5Stream(Stream stream, bool isBigEndian, CancellationToken cancellation)
{
    public const int Matrix = 14, Compressed = 15, Utf8 = 16, Utf16 = 17, Utf32 = 18;

    private readonly byte[] block = new byte[1 << 16];

    /// <summary>An element's type and size in bytes, and the position after its padding.</summary>
    public readonly record struct Tag(int Type, long Size, long End);

    public long Position { get; private set; }

    public static NumberType StorageOf(Tag tag) => tag.Type switch
    {
        1 => NumberType.Of<sbyte>(),
        2 or Utf8 => NumberType.Of<byte>(),
        3 => NumberType.Of<short>(),
        4 or Utf16 => NumberType.Of<ushort>(),
        5 => NumberType.Of<int>(),
        6 or Utf32 => NumberType.Of<uint>(),
        7 => NumberType.Of<float>(),
        9 => NumberType.Of<double>(),
        12 => NumberType.Of<long>(),
        13 => NumberType.Of<ulong>(),
        _ => throw new FormatException($"Its data has the unknown type {tag.Type}."),
    };

    /// <summary>Reads the tag of an element that must end by <paramref name="limit"/>.</summary>
    public Tag ReadTag(long limit)
    {
        if (Position + 8 > limit)
            throw new FormatException("It ends before all its parts.");

        // Up to four bytes of data share their tag's eight, and their size then takes the type's upper half.
        var first = ReadUInt32();
        if (first >> 16 is > 0 and var small)
            return small <= 4 ? new((int)(first & 0xFFFF), small, Position + 4) : throw new FormatException("A tag is damaged.");
        long size = ReadUInt32();
        return Position + size <= limit
            ? new((int)first, size, Math.Min(limit, Position + ((size + 7) & ~7L)))
            : throw new FormatException("A part of it is longer than the whole.");
    }

    /// <summary>Reads an element's data in the type that it is stored in.</summary>
    public Column ReadNumbers(Tag tag)
    {
        var type = StorageOf(tag);
        if (tag.Size % type.Size != 0 || tag.Size / type.Size > ColumnBuilder.MaxCount)
            throw new FormatException("Its size does not fit its type.");
        var builder = type.NewBuilder();
        for (var left = tag.Size; left > 0; left -= block.Length)
        {
            var bytes = Read((int)Math.Min(left, block.Length));
            builder.AddBytes(bytes, bytes.Length / type.Size, type.Size, isBigEndian);
        }

        SkipTo(tag.End);
        return builder.Build();
    }

    /// <summary>Reads a whole element that describes an array, such as its dimensions or its name.</summary>
    public Column ReadDescription(long limit) => ReadTag(limit) is { Size: <= 1 << 20 } tag
        ? ReadNumbers(tag)
        : throw new FormatException("Its description is longer than the limit of 1 MB.");

    public void SkipTo(long position)
    {
        while (Position < position)
            Read((int)Math.Min(position - Position, block.Length));
    }

    private uint ReadUInt32() =>
        isBigEndian ? BinaryPrimitives.ReadUInt32BigEndian(Read(4)) : BinaryPrimitives.ReadUInt32LittleEndian(Read(4));

    private Span<byte> Read(int count)
    {
        cancellation.ThrowIfCancellationRequested();
        try
        {
            stream.ReadExactly(block, 0, count);
        }
        catch (InvalidDataException error)
        {
            throw new EndOfStreamException("Its compressed data is damaged.", error);
        }

        Position += count;
        return block.AsSpan(0, count);
    }
}
