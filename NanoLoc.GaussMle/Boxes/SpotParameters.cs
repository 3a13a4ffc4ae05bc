namespace NanoLoc.GaussMle;

/// <summary>A spot in a box, to simulate or to bound. A model reads only those widths and depths that it fits.</summary>
/// <param name="X">The centre along the last index, in pixels from the box's edge. Pixel i covers [i, i + 1).</param>
/// <param name="Y">The centre along the row index, in pixels from the box's edge.</param>
/// <param name="Photons">The spot's photons, those outside the box included.</param>
/// <param name="Background">Background photons in each pixel.</param>
public readonly record struct SpotParameters(double X, double Y, double Photons, double Background)
{
    /// <summary>The width in pixels for xynbs, and that in x for xynbsxsy. The default is the model's sigma.</summary>
    public double? SigmaX { get; init; }

    /// <summary>The width in y for xynbsxsy, in pixels. The default is that in x.</summary>
    public double? SigmaY { get; init; }

    /// <summary>The depth for xynbz, in nm.</summary>
    public double Z { get; init; }
}

/// <summary>The least standard deviations that an unbiased fit can have. They are 0 for what the model holds fixed.</summary>
/// <param name="SdX">Of x, in pixels.</param>
/// <param name="SdY">Of y, in pixels.</param>
/// <param name="SdZ">Of z, in nm.</param>
/// <param name="SdPhotons">Of the spot's photons.</param>
/// <param name="SdBackground">Of the background photons in each pixel.</param>
/// <param name="SdSigmaX">Of the width in x, in pixels.</param>
/// <param name="SdSigmaY">Of the width in y, in pixels.</param>
/// <param name="CovarianceXY">The covariance of x and y, in pixels².</param>
public readonly record struct SpotBound(
    double SdX, double SdY, double SdZ, double SdPhotons, double SdBackground,
    double SdSigmaX, double SdSigmaY, double CovarianceXY);
