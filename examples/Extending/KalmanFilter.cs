using NanoLoc;

namespace Extending;

/// <summary>An inference method: a round Gaussian belief, linearized at its mean. It is fast, and only roughly right.</summary>
internal sealed class KalmanFilter(Position center, double std) : IInferenceMethod
{
    public int Dimensions => 2;

    public bool KnowsAlpha => true;

    public bool KnowsNoise => true;

    public Belief Start(Known known) => new Gaussian(new Param(center, known.Alpha!.Value, known.Noise!.Value), std * std);

    private sealed class Gaussian(Param mean, double variance) : Belief
    {
        public override Param Estimate => mean;

        public override Covariance Covariance => new(XX: variance, YY: variance);

        protected override void Update(Observation observation)
        {
            foreach (var row in observation.Measurements)
            {
                double Intensity(Position shift) => row.Beam.Intensity(mean.Position + shift - row.Center, row.Fwhm);
                double Expected(Position shift) => row.Dwell * (mean.Alpha * row.Power * Intensity(shift) + mean.Noise);

                var count = Expected((0, 0));
                Position slope = (Expected((0.5, 0)) - Expected((-0.5, 0)), Expected((0, 0.5)) - Expected((0, -0.5)));
                var explained = variance * slope.Length * slope.Length;
                var gain = variance / (explained + count);
                mean = new Param(mean.Position + gain * (row.Photons - count) * slope, mean.Alpha, mean.Noise);

                // The measurement narrows one axis of two.
                variance *= 1 - explained / (explained + count) / 2;
            }
        }
    }
}
