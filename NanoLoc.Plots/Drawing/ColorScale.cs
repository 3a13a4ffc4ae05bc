using ScottPlot;

namespace NanoLoc.Plots;

/// <summary>Turns values into colours. Values past the ruler's ends take the colours of the ends.</summary>
internal sealed class ColorScale(Ruler ruler, IColormap colormap, double first = 0, double last = 1)
{
    private readonly Color[] colors =
        [.. Enumerable.Range(0, 256).Select(i => colormap.GetColor(double.Lerp(first, last, i / 255.0)))];

    /// <summary>The colour of a value that is not finite.</summary>
    public static Color Missing { get; } = Color.FromHex("#BBBBBB");

    public Ruler Ruler => ruler;

    public Color this[double value] => double.IsFinite(value) ? At(ruler.Place(value)) : Missing;

    /// <summary>The colour at a place from 0 to 1.</summary>
    public Color At(double place) => colors[(int)Math.Clamp(256 * place, 0, 255)];
}
