using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace NanoLoc.Common;

/// <summary>Decodes text as people save it: UTF-8, UTF-16 or UTF-32, with or without a mark, or else Windows-1252.</summary>
internal static class TextFile
{
    private static readonly Encoding Legacy = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    /// <summary>Reads a whole file. A warning says when part of it had to be taken for Windows-1252.</summary>
    public static string ReadAllText(string path, int maxBytes = 16 << 20, ICollection<string>? warnings = null)
    {
        using var stream = OpenUtf8(path);
        var text = new ArrayBufferWriter<byte>();
        while (stream.Read(text.GetSpan(4096)) is > 0 and var count)
        {
            text.Advance(count);
            if (text.WrittenCount > maxBytes)
                throw new InvalidDataException($"{path}: it is larger than the limit of {maxBytes} bytes for this kind of file.");
        }

        if (!Utf8.IsValid(text.WrittenSpan))
            warnings?.Add($"{path}: some text is not UTF-8 and was read as Windows-1252. If letters look wrong, save as UTF-8.");
        return Decode(text.WrittenSpan);
    }

    /// <summary>The bytes after any byte-order mark, with UTF-16 and UTF-32 recoded, for <see cref="Decode"/>.</summary>
    public static Stream OpenUtf8(string path)
    {
        Stream file = InputFile.Open(path);
        if (!file.CanSeek)
        {
            // A pipe cannot be wound back after a look at its first bytes.
            using var pipe = file;
            pipe.CopyTo(file = new MemoryStream());
            file.Position = 0;
        }

        Span<byte> head = stackalloc byte[4];
        (Encoding? Wide, int MarkLength) form = head[..file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)] switch
        {
            [0xEF, 0xBB, 0xBF, ..] => (null, 3),
            [0xFF, 0xFE, 0, 0] => (Encoding.UTF32, 4),
            [0, 0, 0xFE, 0xFF] => (new UTF32Encoding(bigEndian: true, byteOrderMark: false), 4),
            [0xFF, 0xFE, ..] => (Encoding.Unicode, 2),
            [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2),
            [> 0, 0, > 0, 0] => (Encoding.Unicode, 0),
            [0, > 0, 0, > 0] => (Encoding.BigEndianUnicode, 0),
            _ => (null, 0),
        };
        file.Position = form.MarkLength;
        return form.Wide is null ? file : Encoding.CreateTranscodingStream(file, form.Wide, Encoding.UTF8);
    }

    /// <summary>Decodes UTF-8, and takes each byte that is not part of it for Windows-1252.</summary>
    public static string Decode(ReadOnlySpan<byte> bytes)
    {
        if (Utf8.IsValid(bytes))
            return Encoding.UTF8.GetString(bytes);

        var chars = new char[bytes.Length];
        var length = 0;
        while (true)
        {
            var status = Utf8.ToUtf16(bytes, chars.AsSpan(length), out var read, out var written, replaceInvalidSequences: false);
            length += written;
            if (status == OperationStatus.Done)
                return new string(chars, 0, length);
            length += Legacy.GetChars(bytes.Slice(read, 1), chars.AsSpan(length));
            bytes = bytes[(read + 1)..];
        }
    }

    /// <summary>A user's text in quotes, cut short and without control characters, for a message.</summary>
    public static string Quote(string text) =>
        $"'{string.Concat(text.Take(40).Select(c => char.IsControl(c) ? '?' : c))}{(text.Length > 40 ? "..." : "")}'";
}
