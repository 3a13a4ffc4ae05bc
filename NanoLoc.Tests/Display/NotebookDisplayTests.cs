using System.Collections;
using System.Xml.Linq;
using NanoLoc.GaussMle;
using NanoLoc.Smlm;

namespace NanoLoc.Tests;

internal sealed class NotebookDisplayTests
{
    private const string Markup = "<script>alert(\"&\")</script>";
    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";
    private static readonly Minsted Policy = new((50, 50), 100, 50);
    private static readonly BayesGrid Grid = new(Axis.Range(0, 5, 100), Axis.Range(0, 5, 100));
    private static readonly Param Emitter = new((25, 75), 1, 0.1);

    [Test]
    public void TraceShowsItsCountsAndEndsItsPathOnTheEstimate()
    {
        var trace = Simulation.Localize(Policy, Grid, Emitter, Stop.Photons(3000), seed: 1);
        var page = Show(trace);
        Assert.That(Fact(page, "steps"), Is.EqualTo("3000"));
        var path = page.Descendants(Svg + "polyline").First().Attribute("points")!.Value.Split(' ');
        var dot = page.Descendants(Svg + "circle").First();
        Assert.That(path, Has.Length.EqualTo(200));
        Assert.That(path[^1], Is.EqualTo($"{dot.Attribute("cx")!.Value},{dot.Attribute("cy")!.Value}"));
    }

    [Test]
    public void TraceInOneDimensionOrWithoutStepsHasItsPictures([Values(0, 10)] int steps)
    {
        var policy = new FixedPolicy(Beam.Donut, 200, [-30, 30], Until.Photons(5));
        var trace = Simulation.Localize(policy, new BayesGrid(Axis.Range(-50, 1, 50)), new Param(7), t => t.Steps >= steps, 1);
        Assert.That(Show(trace).Descendants(Svg + "svg").Count(), Is.EqualTo(2));
    }

    [Test]
    public void StackShowsThePolicysNameAsText()
    {
        var stack = Simulation.RunStack(new(new Named(Markup), Grid, Emitter, Stop.Photons(20)), 30, new() { Seed = 1 });
        var page = Show(stack);
        Assert.That((Fact(page, "policy"), Fact(page, "traces")), Is.EqualTo((Markup, "30")));
        Assert.That(page.Descendants(Svg + "polyline").Count(), Is.EqualTo(2));
    }

    [Test]
    public void FitsShowOnlyWhatTheModelEstimates()
    {
        var boxes = BoxSimulator.Simulate(Copies(new(3.5, 3.5, 1000, 5), 101), 7, FitModel.Xynb(), 1);
        boxes[100, 0, 0] = float.NaN;
        var fits = GaussFit.FitStack(boxes, FitModel.Xynb());

        Assert.That(Fact(Show(fits[0]), "x (px)"), Does.Match(@"^3\.\d+ ± 0\.0\d+$"));
        Assert.That(Show(fits[0]).Value, Does.Not.Contain("sigma"));
        Assert.That(Show(fits[100]).Value, Is.EqualTo("BoxFitstatusNotFinite"));
        var page = Show(new FitOverview(fits));
        Assert.That((Fact(page, "Converged"), Fact(page, "NotFinite")), Is.EqualTo(("100", "1")));
        Assert.That(Fact(page, "median x (px)"), Does.Match(@"^3\.[45]"));
        Assert.That(Fact(Show(new FitOverview([])), "boxes"), Is.EqualTo("0"));
    }

    [Test]
    public void DatasetStaysSmall([Values(0, 1, 20_000, 1_000_000)] int count)
    {
        var random = new Random(1);
        Column Draw() => Column.Of<float>([.. Enumerable.Range(0, count).Select(_ => 10 * random.NextSingle())]);
        var data = new Smld([new("x", Draw()), new("y", Draw())], new IdealCamera(100, 100, 0.1));
        for (var extra = 0; extra < 50; extra++)
            data = data.WithColumn($"{Markup}{extra}{new string('\0', 1000)}", data["x"]);

        var page = Show(data);
        Assert.That(data.ToHtml(), Has.Length.LessThan(70_000));
        Assert.That(page.Descendants("th").Count(heading => heading.Value.Contains(Markup)), Is.EqualTo(28));
        Assert.That(page.Descendants(Svg + "svg").Count(), Is.EqualTo(Math.Min(count, 1)));
    }

    [Test]
    public void ResultOfAMovieShowsWhatWasAssumed()
    {
        var frames = BoxSimulator.Simulate(Copies(new(12, 12, 2000, 5), 4), 24, FitModel.Xynb(), 1);
        using var movie = Movie.From(frames);
        var page = Show(Localizer.Localize(movie, new LocalizeOptions(100)));
        Assert.That(Fact(page, "assumed"), Does.StartWith("baseline"));
        Assert.That(Fact(page, "localizations"), Does.StartWith("4 in 2D"));
    }

    /// <summary>Finds the formatters by name, as a notebook does, and parses their HTML, which must be well formed.</summary>
    private static XElement Show(object value)
    {
        static object Property(object owner, string name) => owner.GetType().GetProperty(name)!.GetValue(owner)!;
        static object? Call(object owner, string name, params object[] args) =>
            owner.GetType().GetMethod(name)!.Invoke(owner, args);

        var attribute = value.GetType().GetCustomAttributes(true).Single(a => a.GetType().Name == "TypeFormatterSourceAttribute");
        var source = Activator.CreateInstance((Type)Property(attribute, "FormatterSourceType"))!;
        Dictionary<object, string> output = [];
        foreach (var formatter in (IEnumerable)Call(source, "CreateTypeFormatters")!)
        {
            using var writer = new StringWriter();
            Assert.That(Call(formatter, "Format", value, writer), Is.True);
            output[Property(formatter, "MimeType")] = writer.ToString();
        }

        Assert.That(output["text/plain"], Is.EqualTo(value.ToString()));
        Assert.That(output["text/html"], Does.Not.Contain("NaN").And.Not.Contain("Infinity").And.Not.Contain("<script"));
        return XElement.Parse($"<body>{output["text/html"]}</body>");
    }

    private static SpotParameters[] Copies(SpotParameters spot, int count) => [.. Enumerable.Repeat(spot, count)];

    private static string Fact(XElement page, string name) =>
        page.Descendants("th").First(heading => heading.Value == name).ElementsAfterSelf().Single().Value;

    private sealed record Named(string Name) : IPolicy
    {
        public Design Next(History history) => Policy.Next(history);
    }
}
