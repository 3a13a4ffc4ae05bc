using ScottPlot;
using ScottPlot.TickGenerators;
using SkiaSharp;

namespace NanoLoc.Plots;

/// <summary>
/// Lays out a title and rows of panels, with their labels, colour bars and legends, none of which covers data.
/// Text is kept apart from the shapes: Skia would write it to SVG glyph by glyph, and lose letters that the font lacks.
/// </summary>
internal sealed class Page
{
    private const float Margin = 10, Gap = 26, Line = 18, TickLength = 4, BarWidth = 12, Swatch = 26;
    private const int MaxTicks = 10;

    private readonly List<(Panel Panel, SKRect Area, bool IsBar)> frames = [];
    private readonly List<(Pen Pen, float X, float Y)> swatches = [];
    private readonly List<Lettering> texts = [];

    public Page(string title, IReadOnlyList<Panel[]> rows)
    {
        // The panels of a column share their left edge.
        var lefts = new float[rows.Max(row => row.Length)];
        var right = Margin - Gap;
        for (var column = 0; column < lefts.Length; column++)
        {
            var panels = rows.Where(row => column < row.Length).Select(row => row[column]).ToList();
            lefts[column] = MathF.Ceiling(right + Gap + panels.Max(panel => RoomFor(panel.Y, panel.Size.Height)));
            right = lefts[column] + panels.Max(panel => panel.Size.Width + RoomForBar(panel));
        }

        Width = (int)Math.Ceiling(
            Math.Max(right + 2 * Margin, Math.Min(Lettering.Measure(title, Lettering.Large), 620) + 2 * Margin));
        var top = title.Length > 0 ? AddTitle(title) : Margin;
        foreach (var row in rows)
            top = AddRow(row, lefts, top + (row.Any(panel => panel.Title is not null) ? Line + 4 : 6)) + Margin;
        Height = (int)Math.Ceiling(top);
    }

    public int Width { get; }

    public int Height { get; }

    public IReadOnlyList<Lettering> Texts => texts;

    /// <summary>The panels, and where their data is drawn.</summary>
    public IEnumerable<(Panel Panel, SKRect Area)> Panels =>
        frames.Where(frame => !frame.IsBar).Select(frame => (frame.Panel, frame.Area));

    /// <summary>Draws all but the text.</summary>
    public void DrawShapes(SKCanvas canvas)
    {
        using var white = new SKPaint { Color = SKColors.White };
        canvas.DrawRect(0, 0, Width, Height, white);
        foreach (var (panel, area, isBar) in frames)
            DrawPanel(canvas, panel, area, isBar);
        foreach (var (pen, x, y) in swatches)
        {
            using var paint = Paint.NewDisposablePaint();
            if (pen.Width > 0)
                pen.LineStyle.Render(canvas, new PixelLine(x, y, x + Swatch, y), paint);
            pen.MarkerStyle.Render(canvas, new Pixel(x + Swatch / 2, y), paint);
        }
    }

    /// <summary>As many ticks as leave room between their labels.</summary>
    private static List<(double Place, string? Label)> TicksAcross(Ruler ruler, float width)
    {
        for (var count = Math.Min((int)(width / 34), MaxTicks); ; count--)
        {
            var ticks = ruler.Ticks(count);
            var labels = ticks.FindAll(tick => tick.Label is not null);
            if (count <= 2 || labels.Zip(labels.Skip(1)).All(pair =>
                Math.Abs(pair.Second.Place - pair.First.Place) * width
                    > Lettering.Measure(pair.First.Label + pair.Second.Label) / 2 + 12))
            {
                return ticks;
            }
        }
    }

    private static List<(double Place, string? Label)> TicksUp(Ruler ruler, float height) =>
        ruler.Ticks(Math.Min((int)(height / 30), MaxTicks));

    /// <summary>The width of an upright axis's ticks, numbers and label.</summary>
    private static float RoomFor(Ruler ruler, float height) => TickLength + 4 + (ruler.Label.Length > 0 ? Line + 2 : 0)
        + TicksUp(ruler, height).Select(tick => Lettering.Measure(tick.Label ?? "")).DefaultIfEmpty().Max();

    private static float RoomForBar(Panel panel) =>
        panel.ColorBar is { } bar ? Margin + BarWidth + RoomFor(bar.Ruler, panel.Size.Height) : 0;

    private static NumericManual Marks(IEnumerable<(double Place, string? Label)> ticks) =>
        new([.. ticks.Select(tick => new Tick(Math.Clamp(tick.Place, 0, 1), "", isMajor: tick.Label is not null))]);

    private float AddTitle(string title)
    {
        var (room, lines) = (Width - 2 * Margin, new List<string>());

        // A line ends after a comma if it can, so that a number stays with its name.
        var phrases = Lettering.Fit(title, 4 * room, Lettering.Large).Replace(", ", ",\n", StringComparison.Ordinal).Split('\n');
        var words = phrases
            .SelectMany(phrase => Lettering.Measure(phrase, Lettering.Large) > room ? phrase.Split(' ') : [phrase]);
        foreach (var word in words)
        {
            if (lines.Count > 0 && Lettering.Measure($"{lines[^1]} {word}", Lettering.Large) <= room + 0.5)
                lines[^1] += $" {word}";
            else
                lines.Add(Lettering.Fit(word, room, Lettering.Large));
        }

        texts.AddRange(lines.Select((line, i) =>
            new Lettering(line, Margin, Margin + Lettering.Large + i * (Line + 2), Size: Lettering.Large)));
        return Margin + lines.Count * (Line + 2) + 6;
    }

    /// <summary>Returns the row's lower edge.</summary>
    private float AddRow(Panel[] row, float[] lefts, float top)
    {
        var below = top + row.Max(panel => panel.Size.Height) + 2 * Line + 8;
        var bottom = below;
        foreach (var (column, panel) in row.Index())
        {
            AddPanel(panel, SKRect.Create(lefts[column], top, panel.Size.Width, panel.Size.Height));

            // A legend runs on below the panels that have none.
            var next = Array.FindIndex(row, column + 1, other => other.Legend.Count > 0);
            bottom =
                Math.Max(bottom, AddLegend(panel.Legend, lefts[column], next < 0 ? Width - Margin : lefts[next] - Margin, below));
        }

        return bottom;
    }

    private void AddPanel(Panel panel, SKRect area)
    {
        frames.Add((panel, area, false));
        if (panel.Title is { } title)
            texts.Add(new(title, area.Left, area.Top - 8, Size: Lettering.Medium));
        foreach (var (place, label) in TicksAcross(panel.X, area.Width).Where(tick => tick.Label is not null))
            texts.Add(new(label!, area.Left + (float)place * area.Width, area.Bottom + Line, SKTextAlign.Center));
        var xLabel = Lettering.Fit(panel.X.Label, area.Width + 2 * Margin, Lettering.Medium);
        texts.Add(new(xLabel, area.MidX, area.Bottom + 2 * Line + 1, SKTextAlign.Center, Lettering.Medium));
        AddUpright(panel.Y, area, onRight: false);
        foreach (var (text, x, y, color) in panel.Notes)
        {
            var (middle, baseline) = (area.Left + (float)x * area.Width, area.Bottom - (float)y * area.Height + 4);
            texts.Add(new(text, middle, baseline, SKTextAlign.Center) { Color = new(color.ARGB) });
        }

        if (panel.ColorBar is not { } scale)
            return;
        var bar = new Panel(new("", 0, 1), scale.Ruler, (int)BarWidth, panel.Size.Height) { HasGrid = false };
        bar.Image(1, 256, (_, row) => scale.At((row + 0.5) / 256));
        frames.Add((bar, SKRect.Create(area.Right + Margin, area.Top, BarWidth, area.Height), true));
        AddUpright(scale.Ruler, frames[^1].Area, onRight: true);
    }

    private void AddUpright(Ruler ruler, SKRect area, bool onRight)
    {
        var (x, align) =
            onRight ? (area.Right + TickLength + 3, SKTextAlign.Left) : (area.Left - TickLength - 3, SKTextAlign.Right);
        foreach (var (place, label) in TicksUp(ruler, area.Height).Where(tick => tick.Label is not null))
            texts.Add(new(label!, x, area.Bottom - (float)place * area.Height + 4, align));
        var room = RoomFor(ruler, area.Height);
        var baseline = onRight ? area.Right + room - 3 : area.Left - room + Lettering.Medium - 1;
        if (ruler.Label.Length > 0)
            texts.Add(new(ruler.Label, baseline, area.MidY, SKTextAlign.Center, Lettering.Medium) { IsUpright = true });
    }

    /// <summary>Sets the entries in as many columns as fit, to be read downwards. Returns the lower edge.</summary>
    private float AddLegend(List<(string Label, Pen Pen)> entries, float left, float right, float top)
    {
        var labels = entries.ConvertAll(entry => Lettering.Fit(entry.Label, right - left - Swatch - 6));
        var widths = labels.ConvertAll(label => Swatch + 6 + Lettering.Measure(label) + Line);
        var rows = 1;
        while (rows < entries.Count && widths.Chunk(rows).Sum(column => column.Max()) - Line > right - left)
            rows++;
        foreach (var (index, entry) in entries.Index())
        {
            var (x, y) =
                (left + widths.Chunk(rows).Take(index / rows).Sum(column => column.Max()), top + (index % rows + 0.7f) * Line);
            swatches.Add((entry.Pen, x, y));
            texts.Add(new(labels[index], x + Swatch + 6, y + 4));
        }

        return entries.Count > 0 ? top + rows * Line + 4 : top;
    }

    private void DrawPanel(SKCanvas canvas, Panel panel, SKRect area, bool isBar)
    {
        using var plot = new Plot();
        plot.RenderManager.ClearCanvasBeforeEachRender = false;
        plot.FigureBackground.Color = Colors.Transparent;
        plot.Layout.Fixed(new PixelPadding(area.Left, Width - area.Right, Height - area.Bottom, area.Top));
        (plot.Grid.IsVisible, plot.Grid.MajorLineColor) = (panel.HasGrid, Color.FromHex("#E8E8E8"));
        panel.AddLayersTo(plot);
        plot.Axes.SetLimits(0, 1, 0, 1);
        plot.Axes.Right.Range.Set(0, 1);
        plot.Axes.Bottom.TickGenerator = Marks(isBar ? [] : TicksAcross(panel.X, area.Width));
        plot.Axes.Left.TickGenerator = Marks(isBar ? [] : TicksUp(panel.Y, area.Height));
        plot.Axes.Right.TickGenerator = Marks(isBar ? TicksUp(panel.Y, area.Height) : []);

        // ScottPlot draws a new plot twice, which would darken its edges and double an SVG.
        using (var rehearsal = new SKNoDrawCanvas(Width, Height))
            plot.Render(rehearsal, Width, Height);
        plot.Render(canvas, Width, Height);
    }
}
