using ScottPlot;

namespace NanoLoc.Plots;

/// <summary>How something is drawn, in a panel and in its legend. A width of 0 draws no line.</summary>
internal sealed record Pen(Color Color, float Width = 1.6f)
{
    // Okabe and Ito's colours without their yellow, then a grey and some of Paul Tol's. Both sets suit colour-blind readers.
    private static readonly string[] Colors =
    [
        "#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9",
        "#882255", "#999933", "#332288", "#777777", "#44AA99", "#CC6677",
    ];

    private static readonly MarkerShape[] Markers =
    [
        MarkerShape.FilledCircle, MarkerShape.FilledSquare, MarkerShape.FilledTriangleUp, MarkerShape.FilledDiamond,
        MarkerShape.FilledTriangleDown, MarkerShape.OpenCircle, MarkerShape.OpenSquare, MarkerShape.OpenTriangleUp,
        MarkerShape.OpenDiamond, MarkerShape.OpenTriangleDown, MarkerShape.Eks, MarkerShape.Cross,
    ];

    /// <summary>The most series that a reader can tell apart.</summary>
    public static int SeriesCount => Colors.Length;

    public static Pen Black { get; } = new(Color.FromHex("#000000"), 1.3f);

    public static Pen Gray { get; } = new(Color.FromHex("#666666"), 1.3f);

    public static Pen Blue { get; } = new(Color.FromHex(Colors[0]));

    public static Pen Vermilion { get; } = new(Color.FromHex(Colors[1]));

    public static Pen Green { get; } = new(Color.FromHex(Colors[2]));

    public LinePattern Pattern { get; init; } = LinePattern.Solid;

    public MarkerShape Marker { get; init; } = MarkerShape.None;

    public float MarkerSize { get; init; } = 6;

    /// <summary>The stroke of markers that are drawn in outline.</summary>
    public float MarkerWidth { get; init; } = 1.2f;

    public Pen Dashed => this with { Pattern = new([6, 3], 0, "dashed"), Marker = MarkerShape.None, Width = 1.3f };

    public Pen Dotted => this with { Pattern = new([1.5f, 2.5f], 0, "dotted"), Marker = MarkerShape.None, Width = 1.5f };

    /// <summary>A pale, broad stroke, as a band shows in a legend.</summary>
    public Pen Band => new(Color.WithAlpha(0.16), 11);

    public LineStyle LineStyle => new() { Color = Color, Width = Width, Pattern = Pattern };

    public MarkerStyle MarkerStyle => new(Marker, MarkerSize, Color) { LineWidth = MarkerWidth };

    /// <summary>The pen of one of several series. They differ in their markers too, for print in grey.</summary>
    public static Pen Series(int index) => new(Color.FromHex(Colors[index]))
    {
        Marker = Markers[index],
        MarkerSize = Markers[index] is MarkerShape.FilledCircle or MarkerShape.FilledSquare ? 6 : 7.5f,
    };

    public Pen Points(MarkerShape marker, float size) => new(Color, 0) { Marker = marker, MarkerSize = size };
}
