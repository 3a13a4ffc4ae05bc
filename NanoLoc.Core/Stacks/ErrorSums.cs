namespace NanoLoc;

/// <summary>What one trace adds to a point of a curve.</summary>
internal readonly struct ErrorSample(in StepMetrics step, Position truth)
{
    public Position Offset { get; } = step.Estimate.Position - truth;

    public double Std { get; } = step.Std;

    public int ErrorBin { get; } = ErrorSums.ErrorBins.Of(step.Error);

    public int MahalanobisBin { get; } =
        ErrorSums.MahalanobisBins.Of(step.Covariance.Mahalanobis(step.Estimate.Position - truth));
}

/// <summary>The sums and histograms behind one point of a curve. Its size is fixed, and two of them merge without loss.</summary>
internal sealed class ErrorSums
{
    /// <summary>Errors from 0.00024 nm to 65 µm.</summary>
    public static readonly LogBins ErrorBins = new(lowestOctave: -12, octaves: 28);

    /// <summary>Squared Mahalanobis distances, over the range in which the chi-squared distribution has its mass.</summary>
    public static readonly LogBins MahalanobisBins = new(lowestOctave: -6, octaves: 12);

    public enum Term
    {
        OffsetX,
        OffsetY,
        OffsetZ,
        SquaredError,
        Std,
        Variance,
    }

    public int Count { get; set; }

    /// <summary>One sum for each <see cref="Term"/>.</summary>
    public CompensatedSum[] Sums { get; } = new CompensatedSum[(int)Term.Variance + 1];

    public int[] ErrorCounts { get; } = new int[ErrorBins.Count];

    public int[] MahalanobisCounts { get; } = new int[MahalanobisBins.Count];

    public double Mean(Term term) => Sums[(int)term].Value / Count;

    public void Add(in ErrorSample sample)
    {
        Count++;
        Sums[(int)Term.OffsetX].Add(sample.Offset.X);
        Sums[(int)Term.OffsetY].Add(sample.Offset.Y);
        Sums[(int)Term.OffsetZ].Add(sample.Offset.Z);
        Sums[(int)Term.SquaredError].Add(sample.Offset.LengthSquared);
        Sums[(int)Term.Std].Add(sample.Std);
        Sums[(int)Term.Variance].Add(sample.Std * sample.Std);
        ErrorCounts[sample.ErrorBin]++;
        MahalanobisCounts[sample.MahalanobisBin]++;
    }

    public void Add(ErrorSums? other)
    {
        if (other is null)
            return;
        Count += other.Count;
        for (var i = 0; i < Sums.Length; i++)
            Sums[i].Add(other.Sums[i]);
        for (var i = 0; i < ErrorCounts.Length; i++)
            ErrorCounts[i] += other.ErrorCounts[i];
        for (var i = 0; i < MahalanobisCounts.Length; i++)
            MahalanobisCounts[i] += other.MahalanobisCounts[i];
    }
}
