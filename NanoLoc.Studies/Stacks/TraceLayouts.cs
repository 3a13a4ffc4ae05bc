namespace NanoLoc.Studies;

/// <summary>One exposure of a step's design.</summary>
internal readonly record struct DesignRow(int Step, Exposure Exposure, double Radius, int Photons, double Dwell);

/// <summary>The tables of a trace file. A beam is stored as its index in <paramref name="beams"/>.</summary>
internal sealed class TraceLayouts(int dimensions, Beam[] beams)
{
    private readonly Dictionary<string, int> beamIndices =
        beams.Index().DistinctBy(beam => beam.Item.Name).ToDictionary(beam => beam.Item.Name, beam => beam.Index);

    public Layout<Param> Truth => new Layout<Param>(cells => cells.Param(dimensions)).Param("", dimensions, (in truth) => truth);

    public Layout<(Param Point, double Weight)> Posterior =>
        new Layout<(Param Point, double Weight)>(cells => (cells.Param(dimensions), cells.Real()))
            .Param("", dimensions, (in row) => row.Point)
            .Real("weight", (in row) => row.Weight);

    public Layout<DesignRow> Designs =>
        new Layout<DesignRow>(cells => new(
            cells.Int(), new Exposure(ReadBeam(cells), cells.Position(dimensions), cells.Real(), cells.Real(), cells.Real()),
            cells.Real(), cells.Int(), cells.Real()))
        .Whole("step", (in row) => row.Step)
        .Whole("beam", (in row) => beamIndices[row.Exposure.Beam.Name])
        .Position("", dimensions, (in row) => row.Exposure.Center)
        .Real("fwhm", (in row) => row.Exposure.Fwhm, "nm")
        .Real("power", (in row) => row.Exposure.Power)
        .Real("share", (in row) => row.Exposure.Share)
        .Real("radius", (in row) => row.Radius, "nm")
        .Whole("until_photons", (in row) => row.Photons)
        .Real("until_dwell", (in row) => row.Dwell);

    public Layout<(int Step, Measurement Measurement)> Observations =>
        new Layout<(int Step, Measurement Measurement)>(cells => (cells.Int(), new(
            ReadBeam(cells), cells.Position(dimensions), cells.Real(), cells.Real(),
            cells.Int(), cells.Real(), cells.Real(), cells.Real())))
        .Whole("step", (in row) => row.Step)
        .Whole("beam", (in row) => beamIndices[row.Measurement.Beam.Name])
        .Position("", dimensions, (in row) => row.Measurement.Center)
        .Real("fwhm", (in row) => row.Measurement.Fwhm, "nm")
        .Real("dwell", (in row) => row.Measurement.Dwell)
        .Whole("photons", (in row) => row.Measurement.Photons)
        .Real("power", (in row) => row.Measurement.Power)
        .Real("radius", (in row) => row.Measurement.Radius, "nm")
        .Real("angle", (in row) => row.Measurement.Angle, "rad");

    public static IEnumerable<DesignRow> Split(int step, Design design) => Enumerable.Range(0, design.Count)
        .Select(index => new DesignRow(step, design[index], design.Radius, design.Until.PhotonCount, design.Until.Dwell));

    public static Design Join(DesignRow[] rows)
    {
        var first = rows.Length > 0 ? rows[0] : throw new ArgumentException("a step has no design.");
        var until = first.Photons > 0 ? Until.Photons(first.Photons) : Until.Time(first.Dwell);
        return first.Radius != 0
            ? Design.CircularScan(first.Exposure, first.Radius, until)
            : new(rows.Select(row => row.Exposure), until);
    }

    private Beam ReadBeam(Cells cells) => beams[cells.Int(beams.Length - 1)];
}
