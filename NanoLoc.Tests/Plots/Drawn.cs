using System.Xml.Linq;
using NanoLoc.Plots;
using SkiaSharp;

namespace NanoLoc.Tests;

/// <summary>Reads figures back, as a viewer would.</summary>
internal static class Drawn
{
    public static List<string> Texts(Figure figure) => Texts(figure.ToSvg());

    public static List<string> Texts(string svg) =>
        [.. XElement.Parse(svg).Descendants().Where(element => element.Name.LocalName == "text").Select(text => text.Value)];

    /// <summary>The PNG's colour at a point of a panel, in the units of its axes.</summary>
    public static SKColor ColorAt(Figure figure, int panel, double x, double y)
    {
        var (frame, area) = figure.Page.Panels.ElementAt(panel);
        using var bitmap = SKBitmap.Decode(figure.ToPng());
        return bitmap.GetPixel(
            (int)(2 * (area.Left + frame.X.Place(x) * area.Width)), (int)(2 * (area.Bottom - frame.Y.Place(y) * area.Height)));
    }

    public static int Brightness(SKColor color) => color.Red + color.Green + color.Blue;

    /// <summary>
    /// Asserts that all text is on the page, and that none covers other text or a panel, but for the panel's own notes.
    /// </summary>
    public static void IsTidy(Figure figure)
    {
        var page = figure.Page;
        var notes = page.Panels.SelectMany(frame => frame.Panel.Notes).Select(note => note.Text).ToList();
        var boxes = page.Texts.Select(text => (text.Text, Box: BoxOf(text))).ToList();
        foreach (var (index, (text, box)) in boxes.Index())
        {
            Assert.That(SKRect.Create(page.Width, page.Height).Contains(box), $"'{text}' leaves the page");
            Assert.That(
                notes.Contains(text) || !page.Panels.Any(frame => frame.Area.IntersectsWith(box)), $"'{text}' covers data");
            Assert.That(boxes.Take(index).Where(other => other.Box.IntersectsWith(box)), Is.Empty, $"'{text}' covers text");
        }

        Assert.That(figure.ToSvg(), Does.Not.Match(@"[""\s](NaN|nan|inf|Infinity)[""\s]"));
    }

    private static SKRect BoxOf(Lettering text)
    {
        var (length, rise) = (Lettering.Measure(text.Text, text.Size), 0.75f * text.Size);
        var before = text.Align switch { SKTextAlign.Left => 0, SKTextAlign.Center => length / 2, _ => length };
        return text.IsUpright
            ? SKRect.Create(text.X - rise, text.Y - before, rise, length)
            : SKRect.Create(text.X - before, text.Y - rise, length, rise);
    }
}
