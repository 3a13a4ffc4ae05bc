using System.Xml.Linq;
using SkiaSharp;
using static System.FormattableString;

namespace NanoLoc.Plots;

/// <summary>Writes a page as SVG, with text that can be searched and edited.</summary>
internal static class SvgWriter
{
    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";

    public static string Write(Page page, string title)
    {
        using var stream = new MemoryStream();
        using (var canvas = SKSvgCanvas.Create(SKRect.Create(page.Width, page.Height), stream))
            page.DrawShapes(canvas);
        stream.Position = 0;
        var root = XElement.Load(stream);
        root.SetAttributeValue("viewBox", Invariant($"0 0 {page.Width} {page.Height}"));
        root.AddFirst(new XElement(Svg + "title", new Lettering(title, 0, 0).Text));
        root.Add(new XElement(
            Svg + "g", new XAttribute("font-family", "Inter, Helvetica, Arial, sans-serif"), page.Texts.Select(Element)));
        return root.ToString() + "\n";
    }

    private static XElement Element(Lettering text) => new(
        Svg + "text",
        new XAttribute("transform", Invariant($"translate({text.X:0.#} {text.Y:0.#}){(text.IsUpright ? " rotate(-90)" : "")}")),
        new XAttribute("font-size", text.Size),
        new XAttribute(
            "text-anchor", text.Align switch { SKTextAlign.Left => "start", SKTextAlign.Center => "middle", _ => "end" }),
        new XAttribute("fill", Invariant($"#{(uint)text.Color & 0xFFFFFF:X6}")),
        text.Text);
}
