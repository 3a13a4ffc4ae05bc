using System.Collections.Concurrent;
using System.Text;
using SkiaSharp;

namespace NanoLoc.Plots;

/// <summary>A line of text, placed by its baseline. An upright one reads from the bottom to the top.</summary>
internal sealed record Lettering(
    string Text, float X, float Y, SKTextAlign Align = SKTextAlign.Left, float Size = Lettering.Small)
{
    public const float Small = 12, Medium = 13, Large = 15;

    private static readonly SKTypeface Inter =
        SKTypeface.FromStream(typeof(Lettering).Assembly.GetManifestResourceStream("Inter.ttf"));
    private static readonly ConcurrentDictionary<string, SKTypeface?> Installed = new();

    public string Text { get; } = Printable(Text);

    public bool IsUpright { get; init; }

    public SKColor Color { get; init; } = SKColors.Black;

    /// <summary>Whether some font here has all the letters.</summary>
    public bool HasFont => TypefaceFor(Text) is not null;

    public static float Measure(string text, float size = Small)
    {
        text = Printable(text);
        using var font = FontFor(text, size);
        return font.MeasureText(text);
    }

    /// <summary>
    /// The text, with its middle left out if it is wider than <paramref name="width"/>. Names often differ at their ends.
    /// </summary>
    public static string Fit(string text, float width, float size = Small)
    {
        var (shown, kept) = (text, Math.Min(text.Length / 2, (int)width / 4));
        for (; kept > 1 && (shown.Length > width || Measure(shown, size) > width); kept--)
            shown = $"{text[..kept]}…{text[^kept..]}";
        return shown;
    }

    public void Draw(SKCanvas canvas)
    {
        using var font = FontFor(Text, Size);
        using var paint = new SKPaint { Color = Color, IsAntialias = true };
        using var restore = new SKAutoCanvasRestore(canvas);
        canvas.RotateDegrees(IsUpright ? -90 : 0, X, Y);
        canvas.DrawText(Text, X, Y, Align, font, paint);
    }

    /// <summary>Replaces what neither a line of text nor XML can hold. Half a surrogate pair becomes U+FFFD.</summary>
    private static string Printable(string text) => string.Concat(
        text.EnumerateRunes().Select(rune => Rune.IsControl(rune) || rune.Value is 0xFFFE or 0xFFFF ? " " : rune.ToString()));

    private static SKFont FontFor(string text, float size) =>
        new(TypefaceFor(text) ?? Inter, size) { Subpixel = true, LinearMetrics = true, Hinting = SKFontHinting.None };

    /// <summary>Our own font, so that figures look alike everywhere, or else an installed one that has the letters.</summary>
    private static SKTypeface? TypefaceFor(string text) => Covers(Inter, text)
        ? Inter
        : SKFontManager.Default.FontFamilies
            .Select(family => Installed.GetOrAdd(family, SKTypeface.FromFamilyName))
            .FirstOrDefault(typeface => typeface is not null && Covers(typeface, text));

    private static bool Covers(SKTypeface typeface, string text)
    {
        using var font = new SKFont(typeface);
        return text.Length == 0 || font.ContainsGlyphs(text);
    }
}
