using static System.FormattableString;

namespace NanoLoc;

/// <summary>Draws exact observations. It is the only code that sees both the true parameter and the random numbers.</summary>
internal sealed class PhotonSampler(StepLog log)
{
    /// <summary>Candidates in a row that may fail before a scan counts as dark.</summary>
    public const int MaxMisses = 20_000_000;

    private double[] rates = [];
    private int[] counts = [];

    /// <summary>The background photons of the last step.</summary>
    public long BackgroundPhotons { get; private set; }

    /// <summary>The last step's expected signal over its expected background.</summary>
    public double Sbr { get; private set; }

    /// <summary>Measures one step, and adds it to the log.</summary>
    public Observation Observe(in Design design, in Param truth, ref Philox random)
    {
        design.CheckFor(truth.Position.Dimensions);
        BackgroundPhotons = 0;
        Sbr = SignalToBackground(design, truth);
        if (design.Radius > 0)
            Scan(design, truth, ref random);
        else
            Alternate(design, truth, ref random);
        return log.EndStep(design);
    }

    /// <summary>A design's expected signal over its expected background.</summary>
    public static double SignalToBackground(in Design design, in Param truth)
    {
        var signal = 0.0;
        for (var k = 0; k < design.Count; k++)
        {
            var exposure = design[k];
            signal += exposure.Share * Signal(exposure, design.Radius, truth);
        }

        return truth.Noise > 0 ? signal / (design.TotalShare() * truth.Noise) : double.PositiveInfinity;
    }

    public static ArgumentException TooManyPhotons(double expected) =>
        new(Invariant($"One dwell expects {expected:G3} photons; the limit is {Until.MaxPhotons}."));

    public static ArgumentException Dark(in Param truth) => new(
        "A design waits for a photon that never comes: "
        + $"the emitter {truth} is dark under its beams, and there is no background.");

    public static Measurement Row(in Exposure exposure, double dwell, int photons, double radius = 0, double angle = 0) =>
        new(exposure.Beam, exposure.Center, exposure.Fwhm, dwell, photons, exposure.Power, radius, angle);

    private static double Signal(in Exposure exposure, double radius, in Param truth)
    {
        var offset = truth.Position - exposure.Center;
        var intensity = radius > 0
            ? exposure.Beam.CircleMean(offset, radius, exposure.Fwhm)
            : exposure.Beam.CheckedIntensity(offset, exposure.Fwhm);
        return truth.Alpha * exposure.Power * intensity;
    }

    private static void CheckExpected(double photons)
    {
        if (photons > Until.MaxPhotons)
            throw TooManyPhotons(photons);
    }

    /// <summary>Exposures that alternate add up to one Poisson process.</summary>
    private void Alternate(in Design design, in Param truth, ref Philox random)
    {
        if (counts.Length < 2 * design.Count)
            (rates, counts) = (new double[2 * design.Count], new int[2 * design.Count]);

        var (total, shares) = (0.0, design.TotalShare());
        for (var k = 0; k < design.Count; k++)
        {
            var exposure = design[k];
            total += rates[2 * k] = exposure.Share / shares * truth.Noise;
            total += rates[2 * k + 1] = exposure.Share / shares * Signal(exposure, 0, truth);
            counts[2 * k] = counts[2 * k + 1] = 0;
        }

        var (sources, photons) = (new Sources(rates, counts, 2 * design.Count), design.Until.PhotonCount);
        CheckExpected(total * design.Until.Dwell);
        var time = photons > 0 ? Arrivals<LaneDouble>.TimeOf(photons, ref random).Value / total : design.Until.Dwell;
        if (!(time <= Measurement.MaxDwell))
            throw Dark(truth);
        if (photons > 0)
            Arrivals<LaneDouble>.Share(sources, total, photons, ref random);
        else
            Arrivals<LaneDouble>.Count(sources, time, ref random);

        for (var k = 0; k < design.Count; k++)
        {
            BackgroundPhotons += counts[2 * k];
            log.AddRow(Row(design[k], time * design[k].Share / shares, counts[2 * k] + counts[2 * k + 1]));
        }
    }

    private void Scan(in Design design, in Param truth, ref Philox random)
    {
        var (exposure, radius) = (design[0], design.Radius);
        var offset = truth.Position - exposure.Center;
        var lateral = offset.In(2).Length;
        var nearest = Position.In(2, lateral - radius, offset.Z, 0).Length;
        var farthest = Position.In(2, lateral + radius, offset.Z, 0).Length;
        var bound = exposure.Beam.MaxIntensity(nearest, farthest, exposure.Fwhm);
        var gain = truth.Alpha * exposure.Power;
        var candidateRate = gain * Require.NotNegative(bound, "A beam's MaxIntensity") + truth.Noise;
        var byTime = design.Until.PhotonCount == 0;
        var timeLeft = byTime ? design.Until.Dwell : Measurement.MaxDwell;
        CheckExpected(candidateRate * design.Until.Dwell);

        var (waited, misses) = (0.0, 0);
        for (var photons = 0; byTime || photons < design.Until.PhotonCount;)
        {
            var candidate = new ScanCandidate<LaneDouble>(candidateRate, ref random);
            waited += candidate.Wait.Value;
            if (!byTime && (waited > timeLeft || ++misses > MaxMisses))
                throw Dark(truth);
            if (waited > timeLeft)
            {
                log.AddRow(Row(exposure, timeLeft, photons: 0, radius));
                return;
            }

            var (angle, level) = (candidate.Angle.Value, candidate.Level.Value);
            if (level < truth.Noise)
                BackgroundPhotons++;
            else if (level - truth.Noise >= gain * BoundedIntensity(exposure, offset - Position.OnCircle(radius, angle), bound))
                continue;

            log.AddRow(Row(exposure, waited, photons: 1, radius, angle));
            (timeLeft, waited, misses, photons) = (timeLeft - waited, 0, 0, photons + 1);
        }
    }

    private static double BoundedIntensity(in Exposure exposure, Position offset, double bound)
    {
        var intensity = exposure.Beam.CheckedIntensity(offset, exposure.Fwhm);
        return intensity <= bound * (1 + 1e-6)
            ? intensity
            : throw new ArgumentException(
                Invariant($"Beam {exposure.Beam} reaches {intensity:G6}, above its MaxIntensity of {bound:G6}."));
    }

    private readonly struct Sources(double[] rates, int[] counts, int count) : IPhotonSources<LaneDouble>
    {
        public int Count => count;

        public LaneDouble Rate(int source) => rates[source];

        public void Add(int source, int photons) => counts[source] += photons;
    }
}
