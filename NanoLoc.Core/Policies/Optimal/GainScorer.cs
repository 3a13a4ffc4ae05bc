using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace NanoLoc;

/// <summary>Scores exposures on samples of a belief, by the information about the position that a short one gives.</summary>
internal sealed class GainScorer
{
    private const int SampleCount = 256;
    private readonly AlignedFloats rates = new(SampleCount), fit = new(SampleCount);
    private readonly AlignedFloats[] basis = [new(SampleCount), new(SampleCount), new(SampleCount), new(SampleCount)];

    public ParamCloud Samples { get; } = new(SampleCount, origin: default);

    /// <summary>Takes samples of a belief, each with a background of <paramref name="leastNoise"/> or more.</summary>
    public void Load(Belief belief, double offset, float leastNoise)
    {
        Samples.Origin = belief.Estimate.Position;
        belief.Sample(Samples, offset);
        KeepWhatPositionExplains(ParamCloud.AlphaAxis);
        KeepWhatPositionExplains(ParamCloud.NoiseAxis);
        for (var i = 0; i < SampleCount; i += LaneNative.Count)
            LaneNative.Store(LaneNative.Max(LaneNative.Load(in Samples.Noise[i]), leastNoise), ref Samples.Noise[i]);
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
        if (!MemoryMarshal.Cast<float, int>(values).ContainsAnyExcept(BitConverter.SingleToInt32Bits(values[0])))
            return;

        // Gram-Schmidt: the fit is the sum of the rate's projections on a constant, and on what is new in x, y and z.
        fit.Span.Clear();
        for (var k = 0; k <= Samples.Origin.Dimensions; k++)
        {
            if (k == 0)
                basis[k].Span.Fill(1);
            else
                Samples.Coordinates[k - 1].Span.CopyTo(basis[k].Span);
            for (var earlier = 0; earlier < k; earlier++)
                AddProjection(basis[k], basis[earlier], -1, basis[k]);
            AddProjection(Samples.Coordinates[axis], basis[k], 1, fit);
        }

        for (var i = 0; i < SampleCount; i += LaneNative.Count)
            LaneNative.Store(LaneNative.Max(LaneNative.Load(in fit[i]), 0f), ref values[i]);
    }

    private static void AddProjection(AlignedFloats of, AlignedFloats onto, float sign, AlignedFloats target)
    {
        LaneNative along = 0f, norm = 0f;
        for (var i = 0; i < SampleCount; i += LaneNative.Count)
        {
            var direction = LaneNative.Load(in onto[i]);
            along += direction * LaneNative.Load(in of[i]);
            norm += direction * direction;
        }

        var factor = sign * LaneNative.Sum(along) / MathF.Max(LaneNative.Sum(norm), 1e-12f);
        for (var i = 0; i < SampleCount; i += LaneNative.Count)
            LaneNative.Store(LaneNative.Load(in target[i]) + factor * LaneNative.Load(in onto[i]), ref target[i]);
    }
}
