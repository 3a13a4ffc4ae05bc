namespace NanoLoc.Studies;

/// <summary>Reads the <c>[policy]</c> section.</summary>
internal sealed class PolicyReader(BeamReader beams)
{
    public IPolicy Read(Section section) => section.ReadKind<IPolicy>(("minsted", ReadMinsted), ("fixed", ReadFixed));

    private static Minsted ReadMinsted(Section s)
    {
        s.Allow("kind", "center", "fwhm_max", "fwhm_min", "step_fraction", "shrink");
        return new(
            s["center"].Position, s["fwhm_max"].Number, s["fwhm_min"].Number,
            s.Find("step_fraction")?.Number ?? Minsted.DefaultStepFraction, s.Find("shrink")?.Number ?? Minsted.DefaultShrink);
    }

    private static Until ReadUntil(Section s) => (s.Find("photons"), s.Find("dwell")) switch
    {
        ({ } photons, null) => Until.Photons(photons.Int),
        (null, { } dwell) => Until.Time(dwell.Number),
        _ => throw s.Error($"[{s.Name}] needs either 'photons' or 'dwell' to end each step, and not both."),
    };

    private FixedPolicy ReadFixed(Section s)
    {
        s.Allow("kind", "beam", "fwhm", "positions", "power", "radius", "photons", "dwell");
        var (beam, fwhm, power) = (beams.Read(s["beam"]), s["fwhm"].Number, s.Find("power")?.Number ?? 1);
        Position[] positions = [.. s["positions"].Items.Select(item => item.Position)];
        if (s.Find("radius") is not { } radius)
            return new(beam, fwhm, positions, ReadUntil(s), power);
        return positions is [var center]
            ? new(Design.CircularScan(new Exposure(beam, center, fwhm, power), radius.Number, ReadUntil(s)))
            : throw s["positions"].Expected("one position for a circular scan, such as [[50, 50]]");
    }
}
