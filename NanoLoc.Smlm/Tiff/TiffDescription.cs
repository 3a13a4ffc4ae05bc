using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml;

namespace NanoLoc.Smlm;

/// <summary>What the program that wrote a TIFF file says of the whole movie, in the tags of the first page.</summary>
internal sealed partial record TiffDescription
{
    /// <summary>The program or standard, such as <c>ImageJ</c>, if it is known.</summary>
    public string? Writer { get; private init; }

    /// <summary>The frames of the movie, over all its files.</summary>
    public long? Frames { get; private init; }

    /// <summary>Whether this writer puts all frames behind the first, and so may leave out their directories.</summary>
    public bool IsOneBlock { get; private init; }

    /// <summary>tifffile labels a plain movie's pages as channels, so many channels and no other axis count as one.</summary>
    public long Channels { get => field > 4 && field == Frames ? 1 : field; private init; } = 1;

    public long Slices { get; private init; } = 1;

    public long TimePoints { get; private init; } = 1;

    /// <summary>How many separate images, such as stage positions, share the file.</summary>
    public int Series { get; private init; } = 1;

    /// <summary>The names of the files that hold the movie, in its order, where the description lists them.</summary>
    public IReadOnlyList<string> Files { get; private init; } = [];

    public static TiffDescription Read(TiffDirectory tags, FrameLayout layout)
    {
        var (text, offset) = tags.Description();
        if (text.Contains("<OME", StringComparison.Ordinal) || text.Contains(":OME", StringComparison.Ordinal))
            return ReadOme(tags.Header.File.Path, offset);
        if (text.StartsWith("ImageJ=", StringComparison.Ordinal))
        {
            var keys = ImageJPattern().Matches(text)
                .ToLookup(match => match.Groups[1].Value, match => Whole(match.Groups[2].Value));
            return new()
            {
                Writer = "ImageJ",
                Frames = keys["images"].FirstOrDefault(),
                Channels = keys["channels"].FirstOrDefault() ?? 1,
                Slices = keys["slices"].FirstOrDefault() ?? 1,
                TimePoints = keys["frames"].FirstOrDefault() ?? 1,
                IsOneBlock = true,
            };
        }

        if (TifffilePattern().Match(text) is { Success: true } shape)
        {
            var pixels = shape.Groups[1].Captures.Aggregate(1.0, (product, size) => product * (Whole(size.Value) ?? 0));
            return new() { Frames = (long)(pixels / layout.Pixels), IsOneBlock = true };
        }

        return tags.Count(TiffTag.MetaMorphPlanes) is > 0 and var planes
            ? new() { Writer = "MetaMorph", Frames = planes, IsOneBlock = true }
            : new();
    }

    /// <summary>Streams the XML, which has an element for each frame and can run to many megabytes.</summary>
    private static TiffDescription ReadOme(string path, long offset)
    {
        var name = Path.GetFileName(path);
        var none = new TiffDescription { Writer = "OME" };
        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite) { Position = offset };
        List<TiffDescription> images = [];
        try
        {
            using var xml = XmlReader.Create(new StreamReader(stream));
            while (xml.Read() && (xml.NodeType, xml.Depth) != (XmlNodeType.EndElement, 0))
            {
                if (xml is { NodeType: XmlNodeType.Element, LocalName: "Pixels" })
                    images.Add(ReadOmeImage(xml, none));
            }
        }
        catch (XmlException)
        {
            // The XML is written last, so a crash leaves it unfinished. The pages need nothing from it.
            return none;
        }

        var here = images.FindAll(image => image.Files.Count == 0 || image.Files.Contains(name));
        if (here.Count > 0)
            return here[0] with { Series = here.Count };

        // The file was renamed, so the list leads to no other part.
        return images.Count == 1 ? images[0] with { Files = [] } : none;
    }

    private static TiffDescription ReadOmeImage(XmlReader pixels, TiffDescription description)
    {
        long Attribute(string name, long absent) => Whole(pixels.GetAttribute(name)) ?? absent;

        var (channels, slices, times) = (Attribute("SizeC", 1), Attribute("SizeZ", 1), Attribute("SizeT", 1));
        var frames = (double)channels * slices * times;
        Dictionary<string, (long, long, long)> firstPlanes = [];
        (long, long, long) plane = default;
        var depth = pixels.Depth;
        for (var more = !pixels.IsEmptyElement; more; more = pixels.Read() && pixels.Depth > depth)
        {
            if (pixels is { NodeType: XmlNodeType.Element, LocalName: "TiffData" })
                plane = (Attribute("FirstT", 0), Attribute("FirstZ", 0), Attribute("FirstC", 0));
            else if (pixels.LocalName == "UUID" && pixels.GetAttribute("FileName") is { } file)
                firstPlanes.TryAdd(Path.GetFileName(file.Replace('\\', '/')), plane);
        }

        string[] files = [.. firstPlanes.OrderBy(pair => pair.Value).Select(pair => pair.Key)];
        return description with
        {
            Frames = (long)frames,
            Channels = channels,
            Slices = slices,
            TimePoints = times,
            Files = files,
        };
    }

    private static long? Whole(string? text) => long.TryParse(text, CultureInfo.InvariantCulture, out var value) ? value : null;

    [GeneratedRegex("^(images|channels|slices|frames)=([0-9]+)", RegexOptions.Multiline)]
    private static partial Regex ImageJPattern();

    [GeneratedRegex("""^\{(?:"truncated": true, )?"shape": \[(?>([0-9]+)(?:, )?)+\]""")]
    private static partial Regex TifffilePattern();
}
