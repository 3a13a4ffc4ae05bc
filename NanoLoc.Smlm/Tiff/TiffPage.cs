using System.Buffers;

namespace NanoLoc.Smlm;

/// <summary>One grey image of a TIFF file. Its pixels lie in blocks, which are strips of rows or tiles.</summary>
internal sealed class TiffPage
{
    private readonly BinaryFile file;
    private readonly long compression;
    private readonly long predictor;
    private readonly bool isTiled;
    private readonly int blockWidth;
    private readonly int blockHeight;
    private readonly long[]? offsets;
    private readonly long[]? sizes;

    private TiffPage(TiffDirectory tags, long width, long height)
    {
        file = tags.Header.File;
        Layout = new FrameLayout(file.Path, height, width, ReadFormat(tags));
        compression = tags.Value(TiffTag.Compression) ?? TiffCodec.None;
        predictor = compression == TiffCodec.None ? 1 : tags.Value(TiffTag.Predictor) ?? 1;
        if (TiffCodec.Unsupported(compression, predictor) is { } name)
            throw file.Invalid($"{name} is not read. Save the movie with Deflate, LZW, PackBits or no compression.");

        isTiled = tags.Count(TiffTag.TileOffsets) > 0;
        var rows = tags.Value(TiffTag.RowsPerStrip) is > 0 and long stated ? Math.Min(stated, height) : height;
        var block = isTiled
            ? new FrameLayout(file.Path, tags.Value(TiffTag.TileHeight) ?? 0, tags.Value(TiffTag.TileWidth) ?? 0, Layout.Format)
            : new FrameLayout(file.Path, rows, width, Layout.Format);
        (blockHeight, blockWidth) = (block.Height, block.Width);

        var blocks = BlocksAcross * ((Layout.Height + blockHeight - 1) / blockHeight);
        offsets = tags.Values(isTiled ? TiffTag.TileOffsets : TiffTag.StripOffsets, blocks);
        if (offsets is null)
            return;

        // Some writers leave out, or get wrong, the sizes of uncompressed blocks, which follow from the layout anyway.
        sizes = compression == TiffCodec.None
            ? [.. Enumerable.Range(0, blocks).Select(i => (long)DecodedBytes(i))]
            : tags.Values(isTiled ? TiffTag.TileByteCounts : TiffTag.StripByteCounts, blocks);
        if (sizes is not null && compression == TiffCodec.None && !isTiled && offsets[0] > 0
            && Enumerable.Range(0, blocks).All(i => offsets[i] == offsets[0] + i * sizes[0]))
        {
            PlainOffset = offsets[0];
        }
    }

    public FrameLayout Layout { get; }

    /// <summary>Where the pixels start, if they follow one another uncompressed.</summary>
    public long? PlainOffset { get; }

    /// <summary>Whether the file holds every block, each in a size that can expand to its pixels.</summary>
    public bool IsWhole => offsets is not null && sizes is not null && Enumerable.Range(0, offsets.Length).All(i =>
        offsets[i] > 0 && file.Holds(offsets[i], sizes[i])
        && sizes[i] <= 2L * DecodedBytes(i) + ushort.MaxValue && DecodedBytes(i) <= sizes[i] * TiffCodec.MaxExpansion);

    private int BlocksAcross => (Layout.Width + blockWidth - 1) / blockWidth;

    /// <summary>Null where the tags describe no image.</summary>
    public static TiffPage? From(TiffDirectory? tags) =>
        tags?.Value(TiffTag.Width) is { } width && tags.Value(TiffTag.Height) is { } height ? new(tags, width, height) : null;

    /// <summary>Reads a page that <see cref="IsWhole"/>. False where its compressed data is damaged.</summary>
    public bool TryRead(Span<float> pixels)
    {
        if (PlainOffset is { } start)
        {
            file.Read(start, Layout.Format, pixels);
            return true;
        }

        for (var i = 0; i < offsets!.Length; i++)
        {
            var (stored, decoded) = (ArrayPool<byte>.Shared.Rent((int)sizes![i]), ArrayPool<byte>.Shared.Rent(DecodedBytes(i)));
            var block = decoded.AsSpan(0, DecodedBytes(i));
            file.Read(offsets[i], stored.AsSpan(0, (int)sizes[i]));
            if (!TiffCodec.TryExpand(compression, new ArraySegment<byte>(stored, 0, (int)sizes[i]), block))
                return false;
            Place(i, block, pixels);
            ArrayPool<byte>.Shared.Return(stored);
            ArrayPool<byte>.Shared.Return(decoded);
        }

        return true;
    }

    private void Place(int index, Span<byte> block, Span<float> pixels)
    {
        var (top, left) = (index / BlocksAcross * blockHeight, index % BlocksAcross * blockWidth);
        var (rows, columns) = (Math.Min(blockHeight, Layout.Height - top), Math.Min(blockWidth, Layout.Width - left));
        var rowBytes = blockWidth * Layout.Format.Bytes;
        for (var y = 0; y < rows; y++)
        {
            var row = block.Slice(y * rowBytes, rowBytes);
            var format = TiffCodec.UndoPredictor(predictor, Layout.Format, row);
            format.Decode(row, pixels.Slice((top + y) * Layout.Width + left, columns));
        }
    }

    /// <summary>Tiles are padded to their full size, but the last strip is not.</summary>
    private int DecodedBytes(int block) =>
        (isTiled ? blockHeight : Math.Min(blockHeight, Layout.Height - block * blockHeight)) * blockWidth * Layout.Format.Bytes;

    private SampleFormat ReadFormat(TiffDirectory tags)
    {
        if (tags.Value(TiffTag.SamplesPerPixel) is > 1 and long samples)
        {
            throw file.Invalid($"this is {(samples is 3 or 4 ? "an RGB" : "a multi-channel")} image ({samples} values a pixel), "
                + "and localization needs the camera's counts. Save one channel of the original data as a grey stack.");
        }

        if (tags.Value(TiffTag.FillOrder) == 2)
            throw file.Invalid("its bits are stored in reverse order, which is not read. Save it again with ImageJ.");

        var bits = tags.Value(TiffTag.BitsPerSample) ?? 1;
        var kind = (tags.Value(TiffTag.SampleFormat) ?? 1) switch
        {
            1 or 4 => SampleKind.Unsigned,
            2 => SampleKind.Signed,
            3 => SampleKind.Float,
            _ => throw file.Invalid("its pixels are neither integers nor real numbers."),
        };
        var format = new SampleFormat(kind, (int)(bits / 8), tags.Header.BigEndian);
        return format.IsSupported && format.Bytes * 8 == bits
            ? format
            : throw file.Invalid($"its pixels have {bits} bits, and only 8, 16, 32 and 64 are read. Save it with 16.");
    }
}
