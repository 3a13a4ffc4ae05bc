namespace NanoLoc.Smlm;

/// <summary>A NumPy array that is indexed <c>[frame, y, x]</c>, or a single frame.</summary>
internal sealed class NpyMovie(string path) : Movie(path)
{
    private const int BlockPixels = 1 << 23;

    /// <summary>
    /// Fortran order scatters a frame over the whole file, so frames are gathered a block at a time. Two blocks are kept,
    /// because threads do not cross from one to the next together.
    /// </summary>
    private readonly (int First, float[]? Counts)[] blocks = new (int, float[]?)[2];

    private NpyFile? file;

    private protected override void Load()
    {
        file = Own(NpyFile.Open(Name, allowCutOff: true));
        var shape = file.Shape;
        if (shape.Count is 3 or 4 && shape[^1] is 3 or 4 && shape[^2] > 4)
            throw new InvalidDataException($"{Name}: the shape {file.ShapeText} is that of an RGB image. Save one channel.");
        if (shape.Count is not (2 or 3))
            throw new InvalidDataException($"{Name}: the shape is {file.ShapeText}, but a movie's is (frames, height, width).");

        var frames = shape.Count == 3 ? file.Count : file.Count == shape[0] ? 1 : 0;
        if (file.Count < shape[0])
            WarnOfEnd($"{Name}: the file is cut off", frames, shape[0]);
        Describe("NumPy array", new FrameLayout(Name, shape[^2], shape[^1], file.Format), frames, Name);
    }

    private protected override void Read(int index, Span<float> counts)
    {
        if (!file!.FortranOrder || FrameCount == 1)
        {
            file.Read(index, counts);
            return;
        }

        var frames = Math.Clamp(BlockPixels / counts.Length, 1, FrameCount);
        var first = index - index % frames;
        lock (blocks)
        {
            ref var block = ref blocks[index / frames % blocks.Length];
            if (block.Counts is null || block.First != first)
            {
                block = (-1, block.Counts ?? new float[frames * counts.Length]);
                file.Read(first, block.Counts.AsSpan(0, Math.Min(frames, FrameCount - first) * counts.Length));
                block.First = first;
            }

            block.Counts.AsSpan((index - first) * counts.Length, counts.Length).CopyTo(counts);
        }
    }
}
