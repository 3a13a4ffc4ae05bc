namespace NanoLoc;

/// <summary>What a bound takes as unknown beside the position.</summary>
public enum Unknowns
{
    /// <summary>Alpha and noise are known, so the total rate of photons tells about the position too.</summary>
    None,

    /// <summary>The brightness is unknown, and the background known.</summary>
    Alpha,

    /// <summary>Brightness and background are both unknown.</summary>
    AlphaAndNoise,

    /// <summary>
    /// Each design's total rate is unknown, and the ratio of alpha to noise known: only the split of the photons between
    /// exposures or angles counts. The MINFLUX literature reports this bound.
    /// </summary>
    TotalRate,
}
