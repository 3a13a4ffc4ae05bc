namespace NanoLoc;

/// <summary>
/// Orbital tracking (Enderlein 2000): a Gaussian runs round a circle of fixed size. After each step the circle moves
/// toward where the first Fourier coefficient of the photons' angles puts the emitter.
/// </summary>
public sealed class OrbitalTracking : IPolicy
{
    internal const double DefaultGain = 0.5;

    /// <summary>Creates the policy.</summary>
    /// <param name="center">The first circle's centre, in nm, or null for the belief's estimate.</param>
    /// <param name="fwhm">The beam's width, in nm.</param>
    /// <param name="radius">The circle's radius, in nm.</param>
    /// <param name="until">The rule that ends each step.</param>
    /// <param name="gain">The part of the way to that estimate that the circle moves, from 0 to 1.</param>
    /// <param name="power">The factor on the emitter's brightness.</param>
    public OrbitalTracking(Position? center, double fwhm, double radius, Until until, double gain = DefaultGain, double power = 1)
    {
        Center = center?.Checked("center");
        AboutOrigin = Design.CircularScan(new Exposure(Beam.Gaussian, 0, fwhm, power), radius, until);

        // An emitter at a small offset d gives photons whose mean direction is a R d, with a = 4 ln2 / fwhm².
        Reach = Require.Between(gain, 0, 1, "gain") * fwhm * fwhm / (GaussianProfile.Ln16 * radius);
    }

    /// <inheritdoc/>
    public string Name => "orbital";

    internal Position? Center { get; }

    internal Design AboutOrigin { get; }

    /// <summary>How far the circle moves, in nm, when all photons of a step come from one angle.</summary>
    internal double Reach { get; }

    /// <inheritdoc/>
    public Design Next(History history)
    {
        if (history.Steps == 0)
            return AboutOrigin.MovedBy(Center ?? history.Belief.Estimate.Position);

        var (last, directions) = (history.Observations[^1], default(Position));
        foreach (ref readonly var row in last.Measurements)
            directions += Position.OnCircle(row.Photons, row.Angle);
        var move = Position.In(
            history.Designs[^1][0].Center.Dimensions,
            Move<LaneDouble>(directions.X, (double)last.Photons, Reach).Value,
            Move<LaneDouble>(directions.Y, (double)last.Photons, Reach).Value,
            0);
        return history.Designs[^1].MovedBy(move);
    }

    /// <summary>The move along one axis, from the sum of the photons' cosines or sines.</summary>
    internal static T Move<T>(T directions, T photons, T reach) where T : struct, ILane<T> =>
        reach * directions / T.Max(photons, 1f);
}
