namespace NanoLoc.Smlm;

/// <summary>The whole frames of one TIFF file.</summary>
internal sealed class TiffStack
{
    private readonly TiffHeader header;
    private readonly List<long> directories = [];

    /// <summary>Where the frames start, if they are found by counting on from the first and not by their directories.</summary>
    private readonly long? blockOffset;

    public TiffStack(BinaryFile file)
    {
        header = new TiffHeader(file);
        var tags = TiffDirectory.Read(header, header.FirstDirectory);
        if (TiffPage.From(tags) is not { IsWhole: true } first)
            throw file.Invalid("it holds no whole frame: the file is cut off or damaged.");

        Layout = first.Layout;
        Description = TiffDescription.Read(tags!, Layout);
        IsMicroManager = tags!.Count(TiffTag.MicroManagerMetadata) > 0;
        var end = Walk(tags);
        Frames = directories.Count;
        IsCutOff = end != 0;

        // ImageJ writes one directory, all frames, and then the other directories, which it leaves out past 4 GB.
        if (!IsMicroManager && first.PlainOffset is { } start && FramesInBlock(start, tags.Next) is { } stated && stated > Frames)
        {
            var blockEnd = start + (double)stated * Layout.Bytes;
            if (!directories.Append(end).Any(offset => offset >= start && offset < blockEnd))
            {
                blockOffset = start;
                Frames = Math.Min(stated, (file.Length - start) / Layout.Bytes);
                IsCutOff = Frames < stated;
            }
        }
    }

    public string Path => header.File.Path;

    public bool IsBig => header.IsBig;

    public bool IsMicroManager { get; }

    public FrameLayout Layout { get; }

    public TiffDescription Description { get; }

    public long Frames { get; }

    /// <summary>Whether the file promises frames after its last whole one.</summary>
    public bool IsCutOff { get; }

    public void Read(int index, Span<float> pixels)
    {
        if (blockOffset is { } start)
        {
            header.File.Read(start + index * Layout.Bytes, Layout.Format, pixels);
            return;
        }

        var page = TiffPage.From(TiffDirectory.Read(header, directories[index]));
        if (page is not { IsWhole: true } || page.Layout != Layout || !page.TryRead(pixels))
            throw header.File.Invalid($"the data of frame {index + 1} is damaged. Copy the file again.");
    }

    /// <summary>
    /// The frames that follow the first with no gap. Where a cut took the description, it is the second directory that shows
    /// them, by lying a whole number of frames on, give or take the padding.
    /// </summary>
    private long? FramesInBlock(long start, long secondDirectory) =>
        Description.IsOneBlock ? Description.Frames
        : IsCutOff && Math.DivRem(secondDirectory - start, Layout.Bytes) is (var frames, < 16) ? frames
        : null;

    /// <summary>Follows the chain of directories. Returns the offset at which it breaks, and 0 if it ends in order.</summary>
    private long Walk(TiffDirectory? tags)
    {
        var offset = header.FirstDirectory;
        for (long steps = 1, landmark = 0; tags is not null; steps++)
        {
            // Brent's method finds a loop without a set of all offsets.
            if (offset == landmark)
                throw header.File.Invalid("its pages are linked in a loop, so the file is damaged.");
            if (long.IsPow2(steps))
                landmark = offset;

            var isThumbnail = directories.Count > 0 && tags.Value(TiffTag.SubfileType) % 2 == 1;
            if (!isThumbnail)
            {
                if (TiffPage.From(tags) is not { IsWhole: true } page)
                    break;
                if (page.Layout != Layout)
                    throw header.File.Invalid($"frame {directories.Count + 1} is {page.Layout}, but frame 1 is {Layout}.");
                directories.Add(offset);
            }

            offset = tags.Next;
            tags = TiffDirectory.Read(header, offset);
        }

        return offset;
    }
}
