using System.Runtime.CompilerServices;

namespace NanoLoc;

/// <summary>One measurement's light on a set of points. It is computed once, and serves every alpha and noise.</summary>
internal sealed class Illumination<T>(int capacity) where T : struct, ILane<T>, IVectorLane<T>
{
    private readonly AlignedFloats hit = new(capacity);
    private readonly AlignedFloats circleMean = new(capacity);
    private Measurement row;
    private int count;

    public void Shine(in Measurement measurement, PointSet points)
    {
        (row, count) = (measurement, points.Count);
        if (row.Radius > 0)
            row.Beam.IlluminateCircle(points, row.Center, row.Radius, row.Fwhm, circleMean, scratch: hit);
        if (row.Radius == 0 || row.Photons > 0)
            row.Beam.Illuminate(points, row.BeamPosition, row.Fwhm, hit);
    }

    /// <summary>Refuses a measurement that no parameter up to these rates explains, or that single precision cannot hold.</summary>
    public static void Check(in Measurement row, double maxAlpha, double maxNoise)
    {
        var peak = maxAlpha * row.Power + maxNoise;
        if (peak == 0 && row.Photons > 0)
            throw new ArgumentException("A photon was counted, but alpha times power and noise are both 0.");
        if (peak * row.Dwell > Likelihood.MaxExpected)
            throw Likelihood.TooLongDwell();
    }

    /// <summary>Adds the log-likelihood of each point to its log-weight. Both are in bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddLikelihood(double alpha, double noise, ref float logWeights)
    {
        var likelihood = new Likelihood(row.Photons, (float)row.Dwell);
        T gain = T.From(alpha * row.Power * likelihood.RateScale), background = T.From(noise * likelihood.RateScale);
        ref float atHit = ref hit[0], overDwell = ref row.Radius > 0 ? ref circleMean[0] : ref hit[0];
        var dark = row.Photons == 0;
        for (nint i = 0, end = count; i < end; i += T.Count)
        {
            var meanRate = Likelihood.Rate(gain, T.Load(in overDwell, i), background);
            var log = dark
                ? likelihood.LogOfWaiting(meanRate)
                : likelihood.Log(Likelihood.Rate(gain, T.Load(in atHit, i), background), meanRate);
            T.Store(T.MulAdd(log, VectorMath.Log2E, T.Load(in logWeights, i)), ref logWeights, i);
        }
    }
}
