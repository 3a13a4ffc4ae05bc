using System.Runtime.CompilerServices;

namespace NanoLoc;

/// <summary>Scores exposures on samples of a belief, by the information about the position that a short one gives.</summary>
internal sealed class GainScorer
{
    private const int SampleCount = 256;
    private readonly AlignedFloats rates = new(SampleCount);

    public ParamCloud Samples { get; } = new(SampleCount, origin: default);

    public void Load(Belief belief, double offset)
    {
        Samples.Origin = belief.Estimate.Position;
        belief.Sample(Samples, offset);
        KeepWhatPositionExplains(ParamCloud.AlphaAxis);
        KeepWhatPositionExplains(ParamCloud.NoiseAxis);
    }

    /// <summary>The expected gain in nats for each photon, <c>E[rate ln rate] / E[rate] - ln E[rate]</c>, and E[rate].</summary>
    public (double PerPhoton, double Rate) Score(in Exposure exposure)
    {
        exposure.Beam.Illuminate(Samples, exposure.Center, exposure.Fwhm, rates);
        return Simd.Use512 ? Score<Lane512>((float)exposure.Power) : Score<LaneNative>((float)exposure.Power);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double, double) Score<T>(float power) where T : struct, ILane<T>, IVectorLane<T>
    {
        const float Tiny = 1e-30f;
        ref float values = ref rates[0], alphas = ref Samples.Alpha[0], noises = ref Samples.Noise[0];
        T total = 0f;
        for (nint i = 0; i < SampleCount; i += T.Count)
        {
            var rate = Likelihood.Rate(T.Load(in alphas, i) * power, T.Load(in values, i), T.Load(in noises, i));
            T.Store(rate, ref values, i);
            total += rate;
        }

        // With rates relative to their mean, x ln x - (x - 1) is the same sum in terms that are all small and positive.
        var mean = MathF.Max(T.Sum(total) / SampleCount, Tiny);
        T gain = 0f, scale = 1 / mean;
        for (nint i = 0; i < SampleCount; i += T.Count)
        {
            var x = T.Max(T.Load(in values, i) * scale, Tiny);
            gain += T.MulAdd(x, T.Log(x), 1f - x);
        }

        return (mean > Tiny ? T.Sum(gain) / SampleCount : 0, mean);
    }

    /// <summary>
    /// Replaces an unknown rate by its linear regression on the position. The score would otherwise spend photons on the
    /// rate for its own sake, and not only as far as it helps to find the emitter.
    /// </summary>
    private void KeepWhatPositionExplains(int axis)
    {
        var values = Samples.Coordinates[axis].Span;
        if (!values.ContainsAnyExcept(values[0]))
            return;

        Span<double> slopes = stackalloc double[4];
        var (sums, first, least) = (default(SmallSymmetric), ((PointSet)Samples)[0], float.MaxValue);
        for (var i = 0; i < SampleCount; i++)
        {
            var offset = ((PointSet)Samples)[i] - first;
            sums.AddOuter([offset.X, offset.Y, offset.Z, 1, values[i]], 1);
            least = Math.Min(least, values[i]);
        }

        sums.Regress(target: 4, slopes);
        for (var i = 0; i < SampleCount; i++)
        {
            var offset = ((PointSet)Samples)[i] - first;
            values[i] = Math.Max(least, (float)(slopes[0] * offset.X + slopes[1] * offset.Y + slopes[2] * offset.Z + slopes[3]));
        }
    }
}
