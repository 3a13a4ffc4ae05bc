namespace NanoLoc;

/// <summary>
/// MINSTED (Weber et al. 2021): a Gaussian on a circle of radius fwhm / 2, one photon a step. After each photon,
/// background or not, the circle moves toward where the beam was, and the beam narrows. On a line, the centre stays on it.
/// </summary>
public sealed class Minsted : IPolicy
{
    internal const double DefaultStepFraction = 0.15, DefaultShrink = 0.97;

    /// <summary>Creates the policy.</summary>
    /// <param name="center">The first circle's centre, in nm, or null for the belief's estimate.</param>
    /// <param name="fwhmMax">The first width, in nm.</param>
    /// <param name="fwhmMin">The last width, in nm.</param>
    /// <param name="stepFraction">The part of the way to the beam that the centre moves after a photon.</param>
    /// <param name="shrink">The factor on the width after a photon.</param>
    public Minsted(
        Position? center, double fwhmMax, double fwhmMin,
        double stepFraction = DefaultStepFraction, double shrink = DefaultShrink)
    {
        Center = center?.Checked("center");
        FwhmMax = Require.Positive(fwhmMax, "fwhm_max");
        FwhmMin = Require.Between(Require.Positive(fwhmMin, "fwhm_min"), 0, fwhmMax, "fwhm_min");
        StepFraction = Require.Between(stepFraction, 0, 1, "step_fraction");
        Shrink = Require.Between(shrink, 0, 1, "shrink");
    }

    /// <inheritdoc/>
    public string Name => "minsted";

    /// <summary>The first circle's centre, in nm, or null for the belief's estimate.</summary>
    internal Position? Center { get; }

    /// <summary>The first width, in nm.</summary>
    internal double FwhmMax { get; }

    /// <summary>The last width, in nm.</summary>
    internal double FwhmMin { get; }

    /// <summary>The part of the way to the beam that the centre moves after a photon.</summary>
    internal double StepFraction { get; }

    /// <summary>The factor on the width after a photon.</summary>
    internal double Shrink { get; }

    /// <inheritdoc/>
    public Design Next(History history)
    {
        if (history.Steps == 0)
            return Scan(Center ?? history.Belief.Estimate.Position, FwhmMax);

        ref readonly var last = ref history.Observations[^1].Measurements[0];
        return Scan(CenterAfter(last), FwhmAfter<LaneDouble>(last.Fwhm, Shrink, FwhmMin).Value);
    }

    internal Position CenterAfter(in Measurement photon) =>
        (photon.Center + Position.OnCircle(StepFraction * photon.Radius, photon.Angle)).In(photon.Center.Dimensions);

    internal static T FwhmAfter<T>(T fwhm, T shrink, T least) where T : struct, ILane<T> => T.Max(least, shrink * fwhm);

    internal static Design Scan(Position center, double fwhm) =>
        Design.CircularScan(new Exposure(Beam.Gaussian, center, fwhm), fwhm / 2, Until.Photons(1));
}
