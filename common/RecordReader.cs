using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace NanoLoc.Common;

/// <summary>Cuts a text file into lines, and a line into cells, without copying or decoding them.</summary>
internal sealed class RecordReader(string path) : IDisposable
{
    private const int MaxRecordBytes = 1 << 20;

    private readonly Stream stream = TextFile.OpenUtf8(path);
    private byte[] buffer = new byte[1 << 16];
    private (int Start, int End)[] cells = new (int, int)[32];

    // The record is buffer[start..end], and the line after it begins at next.
    private int start, end, next, filled;
    private long linesRead;
    private bool exhausted;

    /// <summary>The line on which the record begins, from 1.</summary>
    public long Line { get; private set; }

    public int CellCount { get; private set; }

    public ReadOnlySpan<byte> Record => buffer.AsSpan(start..end);

    /// <summary>Whether the file stops within the record, with no line end.</summary>
    public bool IsUnterminated => end == filled;

    /// <summary>A cell without its padding and outer quotes. A quote inside it is still doubled.</summary>
    public ReadOnlySpan<byte> this[int cell]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            var bytes = buffer.AsSpan(cells[cell].Start..cells[cell].End);
            return bytes is [> (byte)' ', ..] and [.., > (byte)' '] ? bytes : bytes.Trim(" \t"u8);
        }
    }

    public void Dispose() => stream.Dispose();

    /// <summary>Reads a cell that is a plain decimal with this mark.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryParse(int cell, int mark, out double value) =>
        DecimalParser.TryParseShort(buffer, cells[cell].Start, cells[cell].End, mark, out value)
        || DecimalParser.TryParsePlain(this[cell], mark, out value);

    public bool ReadLine()
    {
        start = next;
        Line = linesRead + 1;
        return AppendLine();
    }

    /// <summary>Finds the cells, where a space stands for any run of blanks. False if a quote is left open.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Split(byte delimiter)
    {
        CellCount = 0;
        var record = Record;
        if (delimiter == ' ' || record.Contains((byte)'"'))
            return SplitWithCare(delimiter);

        var (cellStart, at) = (start, start);
        for (; at + Vector128<byte>.Count <= end; at += Vector128<byte>.Count)
        {
            var hits = Vector128.Equals(Vector128.Create(buffer, at), Vector128.Create(delimiter)).ExtractMostSignificantBits();
            for (; hits != 0; hits &= hits - 1)
                cellStart = AddCell(cellStart, at + BitOperations.TrailingZeroCount(hits)) + 1;
        }

        for (; at < end; at++)
        {
            if (buffer[at] == delimiter)
                cellStart = AddCell(cellStart, at) + 1;
        }

        AddCell(cellStart, end);
        return true;
    }

    /// <summary>Lengthens the record by the next line, which may end in LF, CR LF or CR. False at the end of the file.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool AppendLine()
    {
        while (true)
        {
            var found = buffer.AsSpan(next..filled).IndexOfAny((byte)'\n', (byte)'\r');

            // One byte more must be in view, to tell CR from CR LF.
            if (!exhausted && (found < 0 || next + found + 1 == filled))
            {
                Refill();
                continue;
            }

            if (next == filled)
                return false;
            end = found < 0 ? filled : next + found;
            next = Math.Min(filled, end + (buffer.AsSpan(end..filled).StartsWith("\r\n"u8) ? 2 : 1));
            linesRead++;
            return true;
        }
    }

    private void Refill()
    {
        if (filled - start == MaxRecordBytes)
            throw new InvalidDataException($"{path}:{Line}: a row is over 1 MB. Is a quote left open, or is this not text?");
        if (filled - start == buffer.Length)
            Array.Resize(ref buffer, 2 * buffer.Length);
        buffer.AsSpan(start..filled).CopyTo(buffer);
        (end, next, filled, start) = (Math.Max(0, end - start), next - start, filled - start, 0);
        var count = stream.Read(buffer.AsSpan(filled));
        filled += count;
        exhausted = count == 0;
    }

    private bool SplitWithCare(byte delimiter)
    {
        var byBlanks = delimiter == ' ';
        for (var at = start; at <= end; at++)
        {
            while (at < end && buffer[at] is (byte)' ' or (byte)'\t' && (byBlanks || buffer[at] != delimiter))
                at++;
            if (at == end && byBlanks)
                break;

            var first = at;
            var isQuoted = at < end && buffer[at] == '"';
            if (isQuoted && (at = ClosingQuote(at + 1)) < 0)
                return false;

            var closing = at;
            while (at < end && buffer[at] != delimiter && !(byBlanks && buffer[at] == '\t'))
                at++;

            // Text after the closing quote stays in the cell, so that "1"2 is never read as 1.
            var isClean = isQuoted && buffer.AsSpan((closing + 1)..at).Trim(" \t"u8).IsEmpty;
            AddCell(isClean ? first + 1 : first, isClean ? closing : at);
        }

        return true;
    }

    private int ClosingQuote(int at)
    {
        for (; at < end; at++)
        {
            if (buffer[at] == '"' && (++at == end || buffer[at] != '"'))
                return at - 1;
        }

        return -1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int AddCell(int from, int to)
    {
        if (CellCount == cells.Length)
            Array.Resize(ref cells, 2 * cells.Length);
        cells[CellCount++] = (from, to);
        return to;
    }
}
