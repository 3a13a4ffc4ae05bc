using ScottPlot;
using ScottPlot.Colormaps;
using static System.FormattableString;

namespace NanoLoc.Plots;

/// <summary>One trace: where the beam went, the final posterior, and how the error fell.</summary>
internal sealed class TraceFigure(SimulatedTrace trace)
{
    private const int Side = 240, MaxBeamPositions = 1000;

    private static readonly string[] Labels = ["x (nm)", "y (nm)", "z (nm)"];
    private static readonly Pen Truth = Pen.Vermilion.Points(MarkerShape.Cross, 12), Estimate = Pen.Black.Points(MarkerShape.Eks, 9);
    private static readonly Pen Track = new(Color.FromHex("#CCCCCC"), 0.7f);

    private readonly Posterior posterior = trace.ToPosterior();
    private readonly List<(int Step, Position At)> beam = BeamPositions(trace);

    public Figure Draw()
    {
        var title = Invariant($"{trace.Policy.Name} with {trace.Method.Name}: {trace.Photons} photons, ")
            + Invariant($"error {trace.Error:0.00} nm, std {trace.Std:0.00} nm");
        Panel[][] rows = trace.Param.Position.Dimensions switch
        {
            1 => [[PathOnLine(), PosteriorOnLine(), Errors()]],
            2 => [[Path(1, hasLegend: true), Posterior(1, hasLegend: true), Errors()]],
            _ => [[Path(1, hasLegend: false), Posterior(1, hasLegend: false)], [Path(2, hasLegend: true), Posterior(2, hasLegend: true), Errors()]],
        };
        return new(title, rows, trace.Warnings);
    }

    private static List<(int Step, Position At)> BeamPositions(SimulatedTrace trace)
    {
        var positions = Thinning.Evenly(Enumerable.Range(0, trace.Steps).ToList(), MaxBeamPositions)
            .SelectMany(i => trace.Observations[i].Measurements.ToArray()
                .Where(row => row.Radius == 0 || row.Photons > 0)
                .Select(row => (Step: i + 1, At: row.BeamPosition)));

        // A pattern that rests shows once, in the colour of the step that brought it.
        return Thinning.Evenly([.. trace.Param.Position.Dimensions > 1 ? positions.DistinctBy(row => row.At) : positions], MaxBeamPositions);
    }

    /// <summary>Two rulers of one length, so that a circle looks round.</summary>
    private static (Ruler X, Ruler Y) Square(int axis, IEnumerable<double> xs, IEnumerable<double> ys)
    {
        var (x, y) = (Ruler.Linear(Labels[0], xs, 0.07), Ruler.Linear(Labels[axis], ys, 0.07));
        var half = Math.Max(x.To - x.From, y.To - y.From) / 2;
        return (Around(x), Around(y));

        Ruler Around(Ruler ruler) => ruler with { From = (ruler.From + ruler.To) / 2 - half, To = (ruler.From + ruler.To) / 2 + half };
    }

    private double[] Ends(int axis) => [trace.Param.Position[axis], trace.Estimate.Position[axis]];

    private Panel Path(int axis, bool hasLegend)
    {
        var (x, y) = Square(axis, [.. beam.Select(row => row.At.X), .. Ends(0)], [.. beam.Select(row => row.At[axis]), .. Ends(axis)]);
        var steps = new ColorScale(new("step", trace.Steps > 1 ? 1 : 0, Math.Max(trace.Steps, 1)) { MinStep = 1 }, new Viridis(), 0, 0.9);
        var panel = new Panel(x, y, Side, Side) { Title = "Beam path", ColorBar = steps, HasGrid = false };

        // The exposures of one design alternate, so a line through them would show an order that they do not have.
        if (trace.Designs.All(design => design.Count == 1))
            panel.Draw(beam.Select(row => (row.At.X, row.At[axis])), Track);
        foreach (var group in beam.GroupBy(row => steps[row.Step]))
            panel.Draw(group.Select(row => (row.At.X, row.At[axis])), new Pen(group.Key).Points(MarkerShape.FilledCircle, beam.Count > 200 ? 3.5f : 5));
        if (hasLegend && beam.Count > 0)
            panel.Legend.Add(("beam centre", new Pen(steps.At(0.5)).Points(MarkerShape.FilledCircle, 5)));
        panel.Mark(trace.Param.Position.X, trace.Param.Position[axis], Truth, hasLegend ? "truth" : null);
        return panel;
    }

    private Panel Posterior(int axis, bool hasLegend)
    {
        var marginal = new Marginal(posterior, axis);
        var ((us, vs), ellipse) = (marginal.Extent(), Ellipse(axis));
        var (x, y) = Square(axis, [.. us, .. Ends(0), .. ellipse.Select(p => p.X)], [.. vs, .. Ends(axis), .. ellipse.Select(p => p.Y)]);
        var density = marginal.Density(x, Side, y, Side);
        var scale = new ColorScale(
            new("probability (per nm²)", 0, density.Max() is > 0 and var peak ? peak : 1),
            new CustomInterpolated([Colors.White, Color.FromHex("#9CCFEE"), Color.FromHex("#2A8FCB")]));
        var panel = new Panel(x, y, Side, Side) { Title = "Posterior", ColorBar = scale, HasGrid = false };
        panel.Image(Side, Side, (column, row) => scale[density[row * Side + column]]);
        panel.Mark(trace.Estimate.Position.X, trace.Estimate.Position[axis], Estimate, hasLegend ? "estimate" : null);
        panel.Mark(trace.Param.Position.X, trace.Param.Position[axis], Truth, hasLegend ? "truth" : null);
        panel.Draw(ellipse, Pen.Black with { Width = 0.9f }, hasLegend ? "95% ellipse" : null);
        return panel;
    }

    /// <summary>The outline of 95% of a Gaussian with the belief's mean and covariance in a plane.</summary>
    private List<(double X, double Y)> Ellipse(int axis)
    {
        var (c, center, radius) = (trace[^1].Covariance, trace.Estimate.Position, Math.Sqrt(-2 * Math.Log(0.05)));
        var (across, slope) = (Math.Sqrt(c.XX), c.XX > 0 ? (axis == 1 ? c.XY : c.XZ) / Math.Sqrt(c.XX) : 0);
        var up = Math.Sqrt(Math.Max((axis == 1 ? c.YY : c.ZZ) - slope * slope, 0));
        return [.. Enumerable.Range(0, 73).Select(i => double.SinCosPi(i / 36.0)).Select(turn =>
            (center.X + radius * across * turn.CosPi, center[axis] + radius * (slope * turn.CosPi + up * turn.SinPi)))];
    }

    private Panel PathOnLine()
    {
        var steps = Ruler.Linear("step", [0, trace.Steps], 0.03) with { MinStep = 1 };
        var panel = new Panel(steps, Ruler.Linear(Labels[0], [.. beam.Select(row => row.At.X), .. Ends(0)]), Side, Side) { Title = "Beam path" };
        panel.Draw(beam.Select(row => ((double)row.Step, row.At.X)), Pen.Blue.Points(MarkerShape.FilledCircle, 3.5f), "beam centre");
        panel.Draw(Thinning.Evenly(trace.Metrics, MaxBeamPositions).Select(m => ((double)m.Step, m.Estimate.Position.X)), Pen.Black, "estimate");
        panel.Draw([(steps.From, trace.Param.Position.X), (steps.To, trace.Param.Position.X)], Pen.Vermilion.Dashed, "truth");
        return panel;
    }

    private Panel PosteriorOnLine()
    {
        var marginal = new Marginal(posterior, axis: 1);
        var x = Ruler.Linear(Labels[0], [.. marginal.Extent().U, .. Ends(0)], 0.15);
        var density = marginal.Density(x, 2 * Side, new("", -0.5, 0.5), rows: 1);
        var y = new Ruler("probability (per nm)", 0, density.Max() is > 0 and var peak ? 1.08 * peak : 1);
        var panel = new Panel(x, y, Side, Side) { Title = "Posterior" };
        var curve = density.Select((value, i) => (X: double.Lerp(x.From, x.To, (i + 0.5) / density.Length), Y: (double)value)).ToList();
        panel.Band([.. curve.Select(point => (point.X, 0.0, point.Y))], Pen.Blue);
        panel.Draw(curve, Pen.Blue);
        panel.Draw([(trace.Estimate.Position.X, 0), (trace.Estimate.Position.X, y.To)], Pen.Black, "estimate");
        panel.Draw([(trace.Param.Position.X, 0), (trace.Param.Position.X, y.To)], Pen.Vermilion.Dashed, "truth");
        return panel;
    }

    private Panel Errors()
    {
        var steps = Thinning.ByRatio(trace.Metrics, step => step.Photons);
        var x = Ruler.Log("photons", steps.Select(step => (double)step.Photons)) with { MinStep = 1 };
        var panel = new Panel(x, Ruler.Log("distance (nm)", steps.SelectMany(step => new[] { step.Error, step.Std })), Side, Side) { Title = "Error" };
        panel.Draw(steps.Select(step => ((double)step.Photons, step.Error)), Pen.Vermilion, "error");
        panel.Draw(steps.Select(step => ((double)step.Photons, step.Std)), Pen.Blue.Dashed, "posterior std");
        if (steps.Count == 0)
            panel.Notes.Add(("no photons", 0.5, 0.5, Colors.Black));
        return panel;
    }
}
