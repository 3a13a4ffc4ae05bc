using NanoLoc.Smlm;

namespace NanoLoc.Tests;

/// <summary>Localizations, held against the spots that were simulated. Lengths are in pixels of 100 nm.</summary>
internal sealed class Score
{
    public const double PixelNm = 100;
    private const double PixelsPerMicron = 1000 / PixelNm;

    public Score(Smld found, List<TrueSpot> spots)
    {
        var byFrame = found.ToLookup(fit => fit.Frame - 1);
        Pairs = [.. spots.SelectMany(spot => byFrame[spot.Frame].Select(fit => new Pair(spot, fit))
            .Where(pair => double.Hypot(pair.ErrorX, pair.ErrorY) < 1.5).Take(1))];
        (Recall, Precision) = ((double)Pairs.Count / spots.Count, (double)Pairs.Count / found.Count);
    }

    public List<Pair> Pairs { get; }

    public double Recall { get; }

    public double Precision { get; }

    /// <summary>Along one axis.</summary>
    public double Rmse => Math.Sqrt(Pairs.Average(pair => pair.ErrorX * pair.ErrorX + pair.ErrorY * pair.ErrorY) / 2);

    /// <summary>The errors in x over their stated uncertainties, as a root mean square: 1 if those are honest.</summary>
    public double Pull => Rms(pair => pair.ErrorX / (pair.Fit.SdX * PixelsPerMicron));

    public double Rms(Func<Pair, double> value) => Math.Sqrt(Pairs.Average(pair => Math.Pow(value(pair), 2)));

    public override string ToString() => $"recall {Recall:F4}, precision {Precision:F4}, RMSE {Rmse:F4} px, pull {Pull:F3}";

    internal sealed record Pair(TrueSpot Spot, Localization Fit)
    {
        public double ErrorX => Fit.X * PixelsPerMicron - Spot.X;

        public double ErrorY => Fit.Y * PixelsPerMicron - Spot.Y;
    }
}
