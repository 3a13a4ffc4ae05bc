using System.Runtime.CompilerServices;

namespace NanoLoc;

/// <summary>
/// The fast update for a Gaussian on a circle, as in MINSTED: one pass that also sums the moments.
/// </summary>
/// <remarks>
/// A Gaussian is a product of one factor for each axis. Its mean over the circle equals its mean over 12 equally spaced
/// angles, to 3e-7 of the peak while the radius is at most 0.6 fwhm. Those angles are the mirror images of 15°, 45° and 75°
/// in both axes, and the four images of one angle sum to a single product. So the mean costs three multiplications a cell.
/// </remarks>
internal sealed class SeparableScan<T>(GridLayout layout, GridWeights<T> weights, CenteredAxis<T> x, CenteredAxis<T> y)
    where T : struct, ILane<T>, IVectorLane<T>
{
    private const double MaxRadius = 0.6;

    /// <summary>Past this many photons at the peak in one dwell, the error of the mean would pass 2e-5 in the log-likelihood.</summary>
    private const double MaxExpected = 64;

    private const float Cos15 = 0.965925826f, Cos45 = 0.707106781f, Cos75 = 0.258819045f;

    // Four tables for each axis: the Gaussian at the photon, and its mirrored pairs at the three angles.
    private readonly AlignedFloats alongX = new(4 * x.Offsets.Length), alongY = new(4 * y.Offsets.Length);
    private Measurement row;
    private double rateScale;

    /// <summary>Prepares the update for a measurement. False where it does not apply, and nothing has changed.</summary>
    public bool TryPrepare(in Measurement measurement, (double Alpha, double Noise) least, (double Alpha, double Noise) most)
    {
        var highest = most.Alpha * measurement.Power + most.Noise;
        if (measurement.Beam is not GaussianBeam || measurement.Photons > 1 || !(measurement.Radius > 0)
            || measurement.Radius > MaxRadius * measurement.Fwhm || highest * measurement.Dwell > MaxExpected)
        {
            return false;
        }

        // Rates are scaled to straddle 1, which halves the bits by which a factor can move.
        var beam = measurement.BeamPosition;
        var lowest = least.Noise > 1e-3 * highest ? least.Noise : least.Noise + least.Alpha * measurement.Power * Dimmest(beam, measurement.Fwhm);
        var bits = Math.Log2(highest / lowest) / 2;
        if (!(bits < WeightFormula<T>.MaxFactorBits / 2))
            return false;

        (row, rateScale) = (measurement, 1 / Math.Sqrt(highest * lowest));
        weights.Reserve(row.Photons * bits);
        var radius = (float)(row.Radius / row.Fwhm);
        Tabulate(x, beam.X, row.Center.X, Cos15 * radius, Cos45 * radius, Cos75 * radius, alongX);
        Tabulate(y, beam.Y, row.Center.Y, Cos75 * radius, Cos45 * radius, Cos15 * radius, alongY);
        return true;
    }

    /// <summary>Updates one plane, multiplies it by 2^<paramref name="shift"/>, and returns its sums.</summary>
    public PlaneSums Update(int plane, (double Z, double Alpha, double Noise) at, double shift)
    {
        var height = (at.Z - row.Center.Z) / row.Fwhm;
        var gain = at.Alpha * row.Power * (height == 0 ? 1 : GaussianProfile.Factor<LaneDouble>(height).Value);
        var bitsPerRate = -row.Dwell * VectorMath.Log2E;
        var (hitGain, hitNoise) = row.Photons == 0 ? (0, 1) : (gain * rateScale, at.Noise * rateScale);
        return Sweep(plane * layout.PlaneLength, Flushed(hitGain), Flushed(hitNoise), Flushed(bitsPerRate * gain / 12), (float)(shift + bitsPerRate * at.Noise));
    }

    /// <summary>A factor so small that its products could be denormal counts for nothing anyway.</summary>
    private static float Flushed(double value) => Math.Abs(value) < 1e-30 ? 0 : (float)value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T MirroredPair(T offset, T shift) => GaussianProfile.Factor(offset - shift) + GaussianProfile.Factor(offset + shift);

    /// <summary>The intensity at the grid's farthest corner.</summary>
    private double Dimmest(Position beam, double fwhm)
    {
        static double Farthest(Axis axis, double from) => Math.Max(from - axis.First, axis.Last - from);
        var axes = layout.Axes;
        return Beam.Gaussian.Intensity(Position.In(3, Farthest(axes.X, beam.X), Farthest(axes.Y, beam.Y), Farthest(axes.Z, beam.Z)), fwhm);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Tabulate(CenteredAxis<T> axis, double beam, double center, float shift1, float shift2, float shift3, AlignedFloats tables)
    {
        T scale = T.From(axis.Spacing / row.Fwhm);
        T fromBeam = T.From((axis.Origin - beam) / row.Fwhm), fromCenter = T.From((axis.Origin - center) / row.Fwhm);
        ref float cells = ref axis.Offsets[0], table = ref tables[0];
        nint length = axis.Offsets.Length;
        for (nint i = 0; i < length; i += T.Count)
        {
            var offset = T.MulAdd(T.Load(in cells, i), scale, fromCenter);
            T.Store(GaussianProfile.Factor(T.MulAdd(T.Load(in cells, i), scale, fromBeam)), ref table, i);
            T.Store(MirroredPair(offset, shift1), ref table, length + i);
            T.Store(MirroredPair(offset, shift2), ref table, 2 * length + i);
            T.Store(MirroredPair(offset, shift3), ref table, 3 * length + i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private PlaneSums Sweep(int start, float hitGain, float hitNoise, float waitGain, float waitNoise)
    {
        nint columns = layout.Columns, rows = layout.Rows, lengthX = x.Offsets.Length, lengthY = y.Offsets.Length, i = 0;
        ref float logs = ref weights.Logs[start], factors = ref weights.Factors[start], tableX = ref alongX[0];
        ref float hitY = ref alongY[0], offsetsY = ref y.Offsets[0], squaresY = ref y.Squares[0];
        ref float y1 = ref Unsafe.Add(ref hitY, lengthY), y2 = ref Unsafe.Add(ref y1, lengthY), y3 = ref Unsafe.Add(ref y2, lengthY);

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
                var waiting = T.MulAdd(x1, Unsafe.Add(ref y1, j), T.MulAdd(x2, Unsafe.Add(ref y2, j), T.MulAdd(x3, Unsafe.Add(ref y3, j), offset)));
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
