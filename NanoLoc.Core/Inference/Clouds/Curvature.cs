namespace NanoLoc;

/// <summary>
/// How sharply the log-likelihood bends along the position, alpha and noise, each with the others held: the sum of
/// n (∂rate / rate)² over measurements. It tells the thickness of a ridge or a ring, which the posterior's moments do not.
/// </summary>
/// <param name="Space">The sum over x, y and z, in 1/nm².</param>
/// <param name="Alpha">Along the brightness.</param>
/// <param name="Noise">Along the background.</param>
internal readonly record struct Curvature(double Space, double Alpha, double Noise)
{
    /// <summary>With <paramref name="share"/> of the curvature of more measurements added, as it is at one point.</summary>
    public Curvature Plus(ReadOnlySpan<Measurement> rows, in Param at, double share)
    {
        var (space, alpha, noise) = this;
        foreach (ref readonly var row in rows)
        {
            if (row.Photons == 0)
                continue;
            var offset = at.Position - row.BeamPosition;
            var light = row.Power * row.Beam.CheckedIntensity(offset, row.Fwhm);
            var slope = at.Alpha * row.Power * row.Beam.Gradient(offset, row.Fwhm).Length;
            var rate = Math.Max(Likelihood.Rate<LaneDouble>(at.Alpha, light, at.Noise).Value, 1e-30);
            var weight = share * row.Photons / (rate * rate);
            (space, alpha, noise) = (space + weight * slope * slope, alpha + weight * light * light, noise + weight);
        }

        return new(space, alpha, noise);
    }
}
