namespace NanoLoc.GaussMle;

/// <summary>
/// How a fit ended. Up to <see cref="ZOutOfRange"/> a result holds the last estimate, unclamped. From
/// <see cref="Singular"/> on there is no estimate, and its numbers are NaN.
/// </summary>
public enum FitStatus
{
    /// <summary>Every parameter is at the likelihood's maximum. The p-value says whether the model suits the box.</summary>
    Converged = FitEnd.Converged,

    /// <summary>The estimate was still moving at <see cref="FitOptions.MaxIterations"/>.</summary>
    IterationLimit = FitEnd.IterationLimit,

    /// <summary>The spot's centre is outside the box.</summary>
    OutsideBox = FitEnd.OutsideBox,

    /// <summary>A width is below 0.15 pixels, as for a lone bright pixel, or above the box's edge.</summary>
    WidthOutOfRange = FitEnd.WidthOutOfRange,

    /// <summary>z is outside the calibration's range.</summary>
    ZOutOfRange = FitEnd.ZOutOfRange,

    /// <summary>The pixels cannot tell the parameters apart, as when the spot is wider than the box.</summary>
    Singular = FitEnd.Singular,

    /// <summary>The box is flat, or the spot's photons fell to nothing.</summary>
    NoSpot = FitEnd.NoSpot,

    /// <summary>The pixels add up to less than zero: too much offset was taken away.</summary>
    NegativeCounts = FitEnd.NegativeCounts,

    /// <summary>A pixel reaches <see cref="FitOptions.Saturation"/>.</summary>
    Saturated = FitEnd.Saturated,

    /// <summary>A pixel is NaN or infinite.</summary>
    NotFinite = FitEnd.NotFinite,
}
