using MathNet.Numerics;

namespace NanoLoc.Tests;

/// <summary>The statistical model in plain double precision. It takes from the product only the rarer beams.</summary>
internal static class ReferenceModel
{
    public static double Intensity(string beam, double distanceSquared, double fwhm)
    {
        var u = 4 * Math.Log(2) * distanceSquared / (fwhm * fwhm);
        return beam switch
        {
            "gaussian" => Math.Exp(-u),
            "donut" => Math.E * u * Math.Exp(-u),
            "quadratic" => Math.E * u,
            _ => throw new NotSupportedException(beam),
        };
    }

    /// <summary>The intensity with the beam at one angle of its circle, which may have radius 0.</summary>
    public static double IntensityAt(Measurement row, Position emitter, double angle)
    {
        var (dx, dy, dz) = (
            emitter.X - row.Center.X - row.Radius * Math.Cos(angle),
            emitter.Y - row.Center.Y - row.Radius * Math.Sin(angle),
            emitter.Z - row.Center.Z);
        return row.Beam.Name is "gaussian" or "donut" or "quadratic"
            ? Intensity(row.Beam.Name, dx * dx + dy * dy + dz * dz, row.Fwhm)
            : row.Beam.Intensity((dx, dy, dz), row.Fwhm);
    }

    public static double MeanIntensity(Measurement row, Position emitter)
    {
        if (row.Radius == 0)
            return IntensityAt(row, emitter, 0);
        if (row.Beam.Name != "gaussian")
            return Enumerable.Range(0, 90).Average(k => IntensityAt(row, emitter, Math.Tau * k / 90));

        var (dx, dy, dz) = (emitter.X - row.Center.X, emitter.Y - row.Center.Y, emitter.Z - row.Center.Z);
        var (a, r) = (4 * Math.Log(2) / (row.Fwhm * row.Fwhm), Math.Sqrt(dx * dx + dy * dy));
        return Math.Exp(-a * (r * r + dz * dz + row.Radius * row.Radius)) * SpecialFunctions.BesselI0(2 * a * row.Radius * r);
    }

    public static double LogLikelihood(IEnumerable<Measurement> rows, Param point) => rows.Sum(row =>
    {
        double Rate(double intensity) => point.Alpha * row.Power * intensity + point.Noise;
        var ofPhotons = row.Photons == 0 ? 0 : row.Photons * Math.Log(Rate(IntensityAt(row, point.Position, row.Angle)));
        return ofPhotons - row.Dwell * Rate(MeanIntensity(row, point.Position));
    });

    public static Measurement[] Rows(IEnumerable<Observation> observations) =>
        [.. observations.SelectMany(observation => observation.Measurements.ToArray())];

    public static Posterior PosteriorOn(
        IEnumerable<Param> points, IEnumerable<Observation> observations, Func<Param, double>? logPrior = null)
    {
        var (all, rows) = (points.ToArray(), Rows(observations));
        var logs = Array.ConvertAll(all, point => LogLikelihood(rows, point) + (logPrior?.Invoke(point) ?? 0));
        var peak = logs.Max();
        return new(all, logs.Select(log => Math.Exp(log - peak)));
    }

    public static double Covariance(Posterior posterior, int first, int second)
    {
        var (a, b) = (posterior.Mean(p => p.Position[first]), posterior.Mean(p => p.Position[second]));
        return posterior.Mean(p => (p.Position[first] - a) * (p.Position[second] - b));
    }

    /// <summary>Holds a belief's moments against an exact posterior's, to a tolerance in posterior standard deviations.</summary>
    public static void AssertMoments(Belief belief, Posterior exact, double tolerance) =>
        AssertMoments(belief.Estimate, belief.Covariance, exact, tolerance);

    public static void AssertMoments(Param estimate, Covariance c, Posterior exact, double tolerance)
    {
        var variance = Enumerable.Range(0, 3).Sum(axis => Covariance(exact, axis, axis));
        var position = estimate.Position;
        Assert.That(
            new[] { position.X, position.Y, position.Z },
            Is.EqualTo(Enumerable.Range(0, 3).Select(axis => exact.Mean(p => p.Position[axis])))
                .Within(tolerance * Math.Sqrt(variance) + 1e-5));
        Assert.That(
            new[] { c.XX, c.YY, c.ZZ, c.XY, c.XZ, c.YZ },
            Is.EqualTo(new[] { (0, 0), (1, 1), (2, 2), (0, 1), (0, 2), (1, 2) }.Select(p => Covariance(exact, p.Item1, p.Item2)))
                .Within(2 * tolerance * variance + 1e-9));
        Assert.That(estimate.Alpha, Is.EqualTo(exact.Mean(p => p.Alpha)).Within(30 * tolerance).Percent);
        Assert.That(estimate.Noise, Is.EqualTo(exact.Mean(p => p.Noise)).Within(30 * tolerance).Percent);
    }
}
