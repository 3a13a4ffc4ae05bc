using static System.FormattableString;

namespace NanoLoc;

/// <summary>Draws exact observations. It is the only code that sees both the true parameter and the random numbers.</summary>
internal sealed class PhotonSampler(StepLog log)
{
    /// <summary>Candidates in a row that may fail before a scan counts as dark.</summary>
    private const int MaxMisses = 20_000_000;

    private double[] cumulativeRates = [];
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
        else if (design.Until.PhotonCount > 0)
            WaitForPhotons(design, truth, ref random);
        else
            Dwell(design, truth, ref random);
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

    private static double Signal(in Exposure exposure, double radius, in Param truth)
    {
        var offset = truth.Position - exposure.Center;
        var intensity = radius > 0 ? exposure.Beam.CircleMean(offset, radius, exposure.Fwhm) : exposure.Beam.CheckedIntensity(offset, exposure.Fwhm);
        return truth.Alpha * exposure.Power * intensity;
    }

    private static Measurement Row(in Exposure exposure, double dwell, int photons, double radius = 0, double angle = 0) =>
        new(exposure.Beam, exposure.Center, exposure.Fwhm, dwell, photons, exposure.Power, radius, angle);

    private static void CheckExpected(double photons)
    {
        if (photons > Until.MaxPhotons)
            throw new ArgumentException(Invariant($"One dwell expects {photons:G3} photons; the limit is {Until.MaxPhotons}."));
    }

    private static ArgumentException Dark(in Param truth) => new(
        $"A design waits for a photon that never comes: the emitter {truth} is dark under its beams, and there is no background.");

    /// <summary>Signal and background of each exposure are independent Poisson counts.</summary>
    private void Dwell(in Design design, in Param truth, ref Philox random)
    {
        var perShare = design.Until.Dwell / design.TotalShare();
        for (var k = 0; k < design.Count; k++)
        {
            var exposure = design[k];
            var dwell = exposure.Share * perShare;
            var signal = Signal(exposure, 0, truth) * dwell;
            CheckExpected(signal + truth.Noise * dwell);
            var background = Poisson.Draw<LaneDouble>(truth.Noise * dwell, ref random);
            BackgroundPhotons += background;
            log.AddRow(Row(exposure, dwell, background + Poisson.Draw<LaneDouble>(signal, ref random)));
        }
    }

    /// <summary>The exposures add up to one Poisson process, and each photon falls to a source in proportion to its rate.</summary>
    private void WaitForPhotons(in Design design, in Param truth, ref Philox random)
    {
        if (counts.Length < design.Count)
            (cumulativeRates, counts) = (new double[2 * design.Count], new int[design.Count]);

        // Source 2k is the background under exposure k, and source 2k + 1 its signal.
        var (total, shares) = (0.0, design.TotalShare());
        for (var k = 0; k < design.Count; k++)
        {
            var exposure = design[k];
            cumulativeRates[2 * k] = total += exposure.Share / shares * truth.Noise;
            cumulativeRates[2 * k + 1] = total += exposure.Share / shares * Signal(exposure, 0, truth);
            counts[k] = 0;
        }

        var time = 0.0;
        for (var photon = 0; photon < design.Until.PhotonCount; photon++)
        {
            time += random.NextExponential() / total;
            var (drawn, source) = (random.NextDouble() * total, 0);
            while (source < 2 * design.Count - 1 && cumulativeRates[source] <= drawn)
                source++;
            counts[source / 2]++;
            BackgroundPhotons += 1 - source % 2;
        }

        if (!(time <= Measurement.MaxDwell))
            throw Dark(truth);
        for (var k = 0; k < design.Count; k++)
            log.AddRow(Row(design[k], time * design[k].Share / shares, counts[k]));
    }

    /// <summary>Thinning: candidates come at a rate that no angle exceeds, and each is kept in proportion to its angle's rate.</summary>
    private void Scan(in Design design, in Param truth, ref Philox random)
    {
        var (exposure, radius) = (design[0], design.Radius);
        var offset = truth.Position - exposure.Center;
        var lateral = offset.In(2).Length;
        var bound = exposure.Beam.MaxIntensity(
            Position.In(2, lateral - radius, offset.Z, 0).Length, Position.In(2, lateral + radius, offset.Z, 0).Length, exposure.Fwhm);
        var gain = truth.Alpha * exposure.Power;
        var candidateRate = gain * Require.NotNegative(bound, "A beam's MaxIntensity") + truth.Noise;
        var byTime = design.Until.PhotonCount == 0;
        var timeLeft = byTime ? design.Until.Dwell : Measurement.MaxDwell;
        CheckExpected(candidateRate * design.Until.Dwell);

        var (waited, misses) = (0.0, 0);
        for (var photons = 0; byTime || photons < design.Until.PhotonCount;)
        {
            waited += random.NextExponential() / candidateRate;
            if (!byTime && (waited > timeLeft || ++misses > MaxMisses))
                throw Dark(truth);
            if (waited > timeLeft)
            {
                log.AddRow(Row(exposure, timeLeft, photons: 0, radius));
                return;
            }

            var angle = Math.Tau * random.NextDouble();
            var level = random.NextDouble() * candidateRate;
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
            : throw new ArgumentException(Invariant($"Beam {exposure.Beam} reaches {intensity:G6}, above its MaxIntensity of {bound:G6}."));
    }
}
