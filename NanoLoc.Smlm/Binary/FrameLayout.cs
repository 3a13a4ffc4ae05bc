namespace NanoLoc.Smlm;

/// <summary>The size of a frame and the type of its pixels.</summary>
internal readonly record struct FrameLayout
{
    public const int MaxPixels = 8192 * 8192;

    /// <summary>Takes the sizes that the file at <paramref name="path"/> claims, and refuses those past the limit.</summary>
    public FrameLayout(string path, long height, long width, SampleFormat format)
    {
        if (height < 1 || width < 1 || (double)height * width > MaxPixels)
            throw new InvalidDataException($"{path}: a frame of {width} x {height} pixels; it must have from 1 to {MaxPixels}.");
        (Height, Width, Format) = ((int)height, (int)width, format);
    }

    public int Height { get; }

    public int Width { get; }

    public SampleFormat Format { get; }

    public int Pixels => Height * Width;

    public long Bytes => (long)Pixels * Format.Bytes;

    public override string ToString() => $"{Width} x {Height} {Format.Name}";
}
