using ILGPU;

namespace NanoLoc.Gpu;

/// <summary>One of the <see cref="IPhotonSources{T}"/>, and what it gave in this step.</summary>
internal record struct Source(float Rate, int Photons);

/// <summary><see cref="PhotonSampler"/> for one thread of a device. It gives a step's observation a row at a time.</summary>
internal readonly struct DeviceSampler(DevicePolicy policy, DeviceBeams beams, ArrayView<Source> sources, int firstSource)
{
    /// <summary>After this many candidates without a photon, a scan gives an empty row, so that the launch can end.</summary>
    private const int CandidatesAtOnce = 2048;

    private const float MaxDwell = (float)Measurement.MaxDwell;

    /// <summary>Draws the next row, or sets the trace's error. Returns whether the row ends the step.</summary>
    public bool Next(ref TraceState trace, out Row row)
    {
        var design = policy.Designs[trace.Step.Aim.Design];
        if (design.Radius > 0f)
            return Scan(design, ref trace, out row);

        var k = trace.Step.Rows;
        if (k == 0)
            Alternate(design, ref trace);
        var exposure = policy.Exposures[design.First + k];
        var background = sources[firstSource + 2 * k].Photons;
        row = RowOf(exposure, trace.Step.Aim);
        row.Dwell = trace.Step.Dwell.High * exposure.Share;
        row.Photons = background + sources[firstSource + 2 * k + 1].Photons;
        trace.Step.Rows++;
        trace.Step.Photons += row.Photons;
        trace.Step.Background += background;
        return k + 1 == design.Count;
    }

    private static Row RowOf(DeviceExposure exposure, Aim aim) => new()
    {
        Beam = exposure.Beam,
        Center = aim.Center + exposure.Offset,
        Fwhm = aim.Size * exposure.Fwhm,
        Power = exposure.Power,
    };

    private static bool IsTooBright(float expected, ref TraceState trace)
    {
        trace.Expected = expected;
        if (expected > Until.MaxPhotons)
            trace.End = TraceEnd.TooManyPhotons;
        return trace.End != TraceEnd.Running;
    }

    private float Signal(Row row, in TraceState trace) => trace.Truth.Alpha * row.Power
        * beams.Intensity(beams[row.Beam], 1f / row.Fwhm * (trace.Emitter - row.Center - row.ToBeam));

    /// <summary>Draws the time and the counts of a whole step of alternating exposures.</summary>
    private void Alternate(DeviceDesign design, ref TraceState trace)
    {
        var total = 0f;
        for (var k = 0; k < design.Count; k++)
        {
            var exposure = policy.Exposures[design.First + k];
            var background = exposure.Share * trace.Truth.Noise;
            var signal = exposure.Share * Signal(RowOf(exposure, trace.Step.Aim), trace);
            sources[firstSource + 2 * k] = new(background, 0);
            sources[firstSource + 2 * k + 1] = new(signal, 0);
            total += background + signal;
        }

        if (IsTooBright(total * design.Dwell, ref trace))
            return;
        var time = design.Photons > 0
            ? Arrivals<LaneFloat>.TimeOf(design.Photons, ref trace.Step.Random).Value / total
            : design.Dwell;
        var all = new Sources(sources, firstSource, 2 * design.Count);
        trace.Step.Dwell = new(time, 0f);
        if (time > MaxDwell)
            trace.End = TraceEnd.Dark;
        else if (design.Photons > 0)
            Arrivals<LaneFloat>.Share(all, total, design.Photons, ref trace.Step.Random);
        else
            Arrivals<LaneFloat>.Count(all, time, ref trace.Step.Random);
    }

    private bool Scan(DeviceDesign design, ref TraceState trace, out Row row)
    {
        row = RowOf(policy.Exposures[design.First], trace.Step.Aim);
        row.Radius = trace.Step.Aim.Size * design.Radius;
        var scale = 1f / row.Fwhm;
        var bound = DeviceBeams.MaxOnCircle(beams[row.Beam], scale * (trace.Emitter - row.Center), scale * row.Radius);
        var ceiling = trace.Truth.Alpha * row.Power * bound + trace.Truth.Noise;
        if (IsTooBright(ceiling * design.Dwell, ref trace))
            return false;

        var timeLeft = (design.Photons > 0 ? MaxDwell : design.Dwell) - trace.Step.Dwell.High - trace.Step.Dwell.Low;
        for (var i = 0; i < CandidatesAtOnce && row.Photons == 0; i++)
        {
            var candidate = new ScanCandidate<LaneFloat>(ceiling, ref trace.Step.Random);
            if (candidate.Wait.Value > timeLeft - trace.Step.Waited.High)
                return RunOut(design, timeLeft, ref trace, ref row);

            trace.Step.Waited += candidate.Wait.Value;
            trace.Step.Misses++;
            row.Angle = candidate.Angle.Value;
            trace.Step.Background += candidate.Level < trace.Truth.Noise ? 1 : 0;
            row.Photons = candidate.Level < trace.Truth.Noise + Signal(row, trace) ? 1 : 0;
        }

        if (row.Photons == 0)
        {
            if (design.Photons > 0 && trace.Step.Misses > PhotonSampler.MaxMisses)
                trace.End = TraceEnd.Dark;
            return false;
        }

        row.Dwell = trace.Step.Waited.High;
        trace.Step.Dwell += row.Dwell;
        trace.Step.Waited = default;
        trace.Step.Misses = 0;
        trace.Step.Rows++;
        trace.Step.Directions += Point.OnCircle(1f, row.Angle);
        return ++trace.Step.Photons == design.Photons;
    }

    /// <summary>Ends a scan whose time is up, with a row for the time since its last photon.</summary>
    private static bool RunOut(DeviceDesign design, float timeLeft, ref TraceState trace, ref Row row)
    {
        if (design.Photons > 0)
            trace.End = TraceEnd.Dark;
        row.Angle = 0f;
        row.Dwell = MathF.Max(timeLeft, 0f);
        trace.Step.Dwell = new(design.Dwell, 0f);
        trace.Step.Rows++;
        return true;
    }

    private readonly struct Sources(ArrayView<Source> all, int first, int count) : IPhotonSources<LaneFloat>
    {
        public int Count => count;

        public LaneFloat Rate(int source) => all[first + source].Rate;

        public void Add(int source, int photons) =>
            all[first + source] = new(all[first + source].Rate, all[first + source].Photons + photons);
    }
}
