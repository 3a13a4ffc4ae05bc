namespace NanoLoc.Studies;

/// <summary>Reads the <c>[policy]</c> section.</summary>
internal sealed class PolicyReader(BeamReader beams)
{
    public IPolicy Read(Section section) => section.ReadKind<IPolicy>(
        ("minsted", ReadMinsted),
        ("fixed", ReadFixed),
        ("minflux", ReadMinflux),
        ("iterative-minflux", ReadIterative),
        ("rastmin", ReadRastmin),
        ("orbital", ReadOrbital),
        ("information-gain", ReadInformationGain),
        ("sequence", ReadSequence));

    private static Position? Center(Section s) => s.Find("center")?.Position;

    private static double Power(Section s) => s.Find("power")?.Number ?? 1;

    private static Until ReadUntil(Section s) => (s.Find("photons"), s.Find("dwell")) switch
    {
        ({ } photons, null) => Until.Photons(photons.Int),
        (null, { } dwell) => Until.Time(dwell.Number),
        _ => throw s.Error($"[{s.Name}] needs either 'photons' or 'dwell' to end each step, and not both."),
    };

    private static MinfluxPattern? Pattern(Section s) => s.Find("pattern")?.Choice("3+1", "hexagon", "octahedron", "pair") switch
    {
        null => null,
        "3+1" => MinfluxPattern.ThreePlusOne,
        var name => Enum.Parse<MinfluxPattern>(name, ignoreCase: true),
    };

    /// <summary>One value for each of <paramref name="count"/> places, from a list of that many or from a single value.</summary>
    private static IReadOnlyList<Setting> Each(Setting setting, int count, string places) => setting.Items switch
    {
        [var single] => [.. Enumerable.Repeat(single, count)],
        var items when items.Count == count => items,
        _ => throw setting.Expected($"one value, or one for each of the {count} {places}"),
    };

    private static Minsted ReadMinsted(Section s)
    {
        s.Allow("kind", "center", "fwhm_max", "fwhm_min", "step_fraction", "shrink");
        return new(
            Center(s), s["fwhm_max"].Number, s["fwhm_min"].Number,
            s.Find("step_fraction")?.Number ?? Minsted.DefaultStepFraction, s.Find("shrink")?.Number ?? Minsted.DefaultShrink);
    }

    private static OrbitalTracking ReadOrbital(Section s)
    {
        s.Allow("kind", "center", "fwhm", "radius", "gain", "power", "photons", "dwell");
        var gain = s.Find("gain")?.Number ?? OrbitalTracking.DefaultGain;
        return new(Center(s), s["fwhm"].Number, s["radius"].Number, ReadUntil(s), gain, Power(s));
    }

    /// <summary>Ends a phase at the first of its limits.</summary>
    private static Func<History, bool> ReadPhaseEnd(Section s)
    {
        var limits = s.Allow("photons", "steps", "time", "std").Settings.Select(StopReader.Rule).OfType<LimitStop>().ToArray();
        if (limits.Length == 0)
            throw s.Error("until needs one at least of photons, steps, time and std.");
        return history =>
        {
            foreach (var limit in limits)
            {
                if (limit.IsMet(history.Photons, history.Steps, history.Time, history.Belief.Std))
                    return true;
            }

            return false;
        };
    }

    private Beam? OptionalBeam(Section s) => s.Find("beam") is { } beam ? beams.Read(beam) : null;

    private FixedPolicy ReadFixed(Section s)
    {
        s.Allow("kind", "beam", "fwhm", "positions", "power", "shares", "radius", "photons", "dwell");
        var positions = s["positions"].Items;
        var shapes = s["beam"].Items.Count == 1 ? [beams.Read(s["beam"].Items[0])] : Values("beam")!.Select(beams.Read).ToList();
        var (powers, shares) = (Values("power"), Values("shares"));
        Exposure[] exposures = [.. positions.Select((position, k) => new Exposure(
            shapes[k % shapes.Count], position.Position, s["fwhm"].Number, powers?[k].Number ?? 1, shares?[k].Number ?? 1))];
        if (s.Find("radius") is not { } radius)
            return new(new Design(exposures, ReadUntil(s)));
        return exposures is [var single]
            ? new(Design.CircularScan(single, radius.Number, ReadUntil(s)))
            : throw s["positions"].Expected("one position for a circular scan, such as [[50, 50]]");

        IReadOnlyList<Setting>? Values(string key) =>
            s.Find(key) is { } setting ? Each(setting, positions.Count, "positions") : null;
    }

    private Minflux ReadMinflux(Section s)
    {
        s.Allow("kind", "center", "beam", "fwhm", "pattern", "size", "power", "photons", "dwell");
        var pattern = Pattern(s) ?? MinfluxPattern.ThreePlusOne;
        return new(Center(s), s["fwhm"].Number, s["size"].Number, ReadUntil(s), pattern, OptionalBeam(s), Power(s));
    }

    private IterativeMinflux ReadIterative(Section s)
    {
        s.Allow("kind", "center", "beam", "fwhm", "pattern", "size", "photons", "power");
        var sizes = s["size"].Items;
        var photons = Each(s["photons"], sizes.Count, "sizes");
        var powers = s.Find("power") is { } power ? Each(power, sizes.Count, "sizes") : null;
        var stages = sizes.Select((size, k) => new MinfluxStage(size.Number, photons[k].Int, powers?[k].Number ?? 1));
        return new(Center(s), s["fwhm"].Number, stages, Pattern(s) ?? MinfluxPattern.Hexagon, OptionalBeam(s));
    }

    private Rastmin ReadRastmin(Section s)
    {
        s.Allow("kind", "center", "beam", "fwhm", "size", "points", "dimensions", "power", "photons", "dwell");
        var points = s.Find("points")?.Int ?? Rastmin.DefaultPoints;
        var dimensions = s.Find("dimensions")?.Int;
        return new(Center(s), s["fwhm"].Number, s["size"].Number, ReadUntil(s), points, OptionalBeam(s), Power(s), dimensions);
    }

    private InformationGain ReadInformationGain(Section s)
    {
        s.Allow("kind", "beam", "fwhm", "power", "per", "center", "range");
        return new(s["beam"].Items.Select(beams.Read), s["fwhm"].Number)
        {
            Power = Power(s),
            PerTime = s.Find("per")?.Choice("photon", "time") == "time",
            Range = (s.Find("center") ?? s.Find("range")) is null ? null : (s["center"].Position, s["range"].Number),
        };
    }

    private IPolicy ReadSequence(Section s)
    {
        Section[] phases = [.. s.Allow("kind", "phases")["phases"].Items.Select(item => item.Section)];
        Require.Between(phases.Length, 2, 64, "phases");
        if (phases[^1].Find("until") is { } superfluous)
            throw superfluous.Error("the last phase runs until the trace stops, and takes no 'until'.");
        return phases[..^1].Reverse().Aggregate(Read(phases[^1]), (rest, phase) =>
        {
            var end = phase["until"].Section;
            return new PolicySequence(Read(phase.Without("until")), end.Check(() => ReadPhaseEnd(end)), rest);
        });
    }
}
