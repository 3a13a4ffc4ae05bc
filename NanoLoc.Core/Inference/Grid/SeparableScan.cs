using System.Runtime.CompilerServices;

namespace NanoLoc;

/// <summary>
/// The fast update for a Gaussian on a circle, by its <see cref="ScanFactors"/>: one pass that also sums the moments.
/// </summary>
internal sealed class SeparableScan<T>(GridLayout layout, GridWeights<T> weights, CenteredAxis<T> x, CenteredAxis<T> y)
    where T : struct, ILane<T>, IVectorLane<T>
{
    // Four tables for each axis: the Gaussian at the photon, and its mirrored pairs at the three angles.
    private readonly AlignedFloats alongX = new(4 * x.Offsets.Length), alongY = new(4 * y.Offsets.Length);
    private Measurement row;
    private double rateScale;

    /// <summary>Prepares the update for a measurement. False where it does not apply, and nothing has changed.</summary>
    public bool TryPrepare(in Measurement measurement, (double Alpha, double Noise) least, (double Alpha, double Noise) most)
    {
        var highest = most.Alpha * measurement.Power + most.Noise;
        if (measurement.Beam is not GaussianBeam || measurement.Photons > 1
            || !ScanFactors.Apply((float)(measurement.Radius / measurement.Fwhm), (float)(highest * measurement.Dwell)))
        {
            return false;
        }

        // Rates are scaled to straddle 1, which halves the bits by which a factor can move.
        var beam = measurement.BeamPosition;
        var lowest = least.Noise > 1e-3 * highest
            ? least.Noise
            : least.Noise + least.Alpha * measurement.Power * Dimmest(beam, measurement.Fwhm);
        var bits = Math.Log2(highest / lowest) / 2;
        if (!(bits < WeightFormula<T>.MaxFactorBits / 2))
            return false;

        (row, rateScale) = (measurement, 1 / Math.Sqrt(highest * lowest));
        weights.Reserve(row.Photons * bits);
        Tabulate(x, beam.X, row.Center.X, alongX, isY: false);
        Tabulate(y, beam.Y, row.Center.Y, alongY, isY: true);
        return true;
    }

    /// <summary>Updates one plane, multiplies it by 2^<paramref name="shift"/>, and returns its sums.</summary>
    public PlaneSums Update(int plane, (double Z, double Alpha, double Noise) at, double shift)
    {
        var height = (at.Z - row.Center.Z) / row.Fwhm;
        var gain = at.Alpha * row.Power * (height == 0 ? 1 : GaussianProfile.Factor<LaneDouble>(height).Value);
        var bitsPerRate = -row.Dwell * VectorMath.Log2E;
        var (hitGain, hitNoise) = row.Photons == 0 ? (0, 1) : (gain * rateScale, at.Noise * rateScale);
        var waitGain = Flushed(bitsPerRate * gain / ScanFactors.Angles);
        var waitNoise = (float)(shift + bitsPerRate * at.Noise);
        return Sweep(plane * layout.PlaneLength, Flushed(hitGain), Flushed(hitNoise), waitGain, waitNoise);
    }

    /// <summary>A factor so small that its products could be denormal counts for nothing anyway.</summary>
    private static float Flushed(double value) => Math.Abs(value) < 1e-30 ? 0 : (float)value;

    /// <summary>The intensity at the grid's farthest corner.</summary>
    private double Dimmest(Position beam, double fwhm)
    {
        static double Farthest(Axis axis, double from) => Math.Max(from - axis.First, axis.Last - from);
        var axes = layout.Axes;
        var corner = Position.In(3, Farthest(axes.X, beam.X), Farthest(axes.Y, beam.Y), Farthest(axes.Z, beam.Z));
        return Beam.Gaussian.Intensity(corner, fwhm);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Tabulate(CenteredAxis<T> axis, double beam, double center, AlignedFloats tables, bool isY)
    {
        var radius = (float)(row.Radius / row.Fwhm);
        T scale = T.From(axis.Spacing / row.Fwhm);
        T fromBeam = T.From((axis.Origin - beam) / row.Fwhm), fromCenter = T.From((axis.Origin - center) / row.Fwhm);
        ref float cells = ref axis.Offsets[0], table = ref tables[0];
        nint length = axis.Offsets.Length;
        for (nint i = 0; i < length; i += T.Count)
        {
            var cell = T.Load(in cells, i);
            var factors = ScanFactors<T>.At(T.MulAdd(cell, scale, fromBeam), T.MulAdd(cell, scale, fromCenter), radius, isY);
            T.Store(factors.Hit, ref table, i);
            T.Store(factors.First, ref table, length + i);
            T.Store(factors.Second, ref table, 2 * length + i);
            T.Store(factors.Third, ref table, 3 * length + i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private PlaneSums Sweep(int start, float hitGain, float hitNoise, float waitGain, float waitNoise)
    {
        nint columns = layout.Columns, rows = layout.Rows, lengthX = x.Offsets.Length, lengthY = y.Offsets.Length, i = 0;
        ref float logs = ref weights.Logs[start], factors = ref weights.Factors[start], tableX = ref alongX[0];
        ref float hitY = ref alongY[0], offsetsY = ref y.Offsets[0], squaresY = ref y.Squares[0];
        ref var y1 = ref Unsafe.Add(ref hitY, lengthY);
        ref var y2 = ref Unsafe.Add(ref y1, lengthY);
        ref var y3 = ref Unsafe.Add(ref y2, lengthY);

        // Declared last: vectors that live across a call would stay on the stack.
        var weight = new WeightFormula<T>();
        var sums = default(PlaneAccumulator<T>);
        T noise = hitNoise, offset = waitNoise;
        for (nint column = 0; column < columns; column += T.Count)
        {
            var hitX = T.Load(in tableX, column) * hitGain;
            var x1 = T.Load(in tableX, lengthX + column) * waitGain;
            var x2 = T.Load(in tableX, 2 * lengthX + column) * waitGain;
            var x3 = T.Load(in tableX, 3 * lengthX + column) * waitGain;
            for (nint j = 0; j < rows; j++, i += T.Count)
            {
                var waiting = T.MulAdd(x3, Unsafe.Add(ref y3, j), offset);
                waiting = T.MulAdd(x2, Unsafe.Add(ref y2, j), waiting);
                waiting = T.MulAdd(x1, Unsafe.Add(ref y1, j), waiting);
                var log = T.Load(in logs, i) + waiting;
                var factor = T.Load(in factors, i) * Likelihood.Rate(hitX, Unsafe.Add(ref hitY, j), noise);
                T.Store(log, ref logs, i);
                T.Store(factor, ref factors, i);
                sums.AddRow(weight.Of(log, factor), Unsafe.Add(ref offsetsY, j), Unsafe.Add(ref squaresY, j));
            }

            sums.EndStrip(T.Load(in x.Offsets[0], column));
        }

        return sums.Total();
    }
}
