using static System.FormattableString;

namespace NanoLoc.GaussMle;

/// <summary>The 0-based column and row, in the camera's image, of a box's first pixel.</summary>
/// <param name="X">The column.</param>
/// <param name="Y">The row.</param>
public readonly record struct BoxCorner(int X, int Y);

/// <summary>The read noise of each pixel of an sCMOS camera, as a variance in photons².</summary>
public sealed class VarianceImage
{
    private readonly float[] values;

    /// <summary>Copies variances that are stored row by row.</summary>
    public VarianceImage(ReadOnlySpan<float> variances, int width)
    {
        if (width < 1 || variances.IsEmpty || variances.Length % width != 0)
            throw new ArgumentException($"{variances.Length} variances do not make whole rows of width {width}.");
        (values, Width) = (variances.ToArray(), width);
        var bad = Array.FindIndex(values, value => !IsValid(value));
        if (bad >= 0)
        {
            throw new ArgumentException(
                Invariant($"The variance at x = {bad % width}, y = {bad / width} is {values[bad]}, not 0 to 1e8."));
        }
    }

    /// <summary>Copies variances that are indexed [y, x].</summary>
    public VarianceImage(float[,] variances) : this(BoxArrays.Flat<float>(variances), variances.GetLength(1))
    {
    }

    /// <summary>Copies variances that are indexed [y, x].</summary>
    public VarianceImage(double[,] variances)
        : this(BoxArrays.ToFloats(BoxArrays.Flat<double>(variances)), variances.GetLength(1))
    {
    }

    /// <summary>The number of columns.</summary>
    public int Width { get; }

    /// <summary>The number of rows.</summary>
    public int Height => values.Length / Width;

    internal ReadOnlySpan<float> Values => values;

    internal static bool IsValid(double variance) => variance is >= 0 and <= FitSettings.MaxCount;

    /// <summary>Says what is wrong with the first box that is not wholly inside, and gives null if all are.</summary>
    internal string? FindOutside(ReadOnlySpan<BoxCorner> corners, int side, long firstBox = 0)
    {
        for (var i = 0; i < corners.Length; i++)
        {
            var (x, y) = corners[i];
            if (x < 0 || y < 0 || x > Width - side || y > Height - side)
            {
                return Invariant($"Box {firstBox + i} has its corner at x = {x}, y = {y}, so its {side}x{side} pixels ")
                    + $"are not inside the variance image, which is {Width} wide and {Height} high. Corners count from 0.";
            }
        }

        return null;
    }
}
