namespace NanoLoc;

/// <summary>
/// The Poisson processes of a design. Source 2k is the background under exposure k, and source 2k + 1 its signal.
/// </summary>
internal interface IPhotonSources<T> where T : struct, ILane<T>, IScalarLane<T>
{
    int Count { get; }

    /// <summary>A source's photons per unit of the whole design's time.</summary>
    T Rate(int source);

    void Add(int source, int photons);
}

/// <summary>Exact draws of when and whence photons come, for the CPU in double precision and for devices in single.</summary>
internal static class Arrivals<T> where T : struct, ILane<T>, IScalarLane<T>
{
    /// <summary>Up to this many photons are drawn one by one.</summary>
    private const int Few = 256;

    /// <summary>Adds an independent count to each source, with <paramref name="scale"/> times its rate as the mean.</summary>
    /// <returns>The photons of all sources.</returns>
    public static int Count<TSources>(TSources sources, T scale, ref Philox random, bool add = true)
        where TSources : struct, IPhotonSources<T>
    {
        var total = 0;
        for (var source = 0; source < sources.Count; source++)
        {
            var photons = Poisson.Draw(sources.Rate(source) * scale, ref random);
            sources.Add(source, add ? photons : 0);
            total += photons;
        }

        return total;
    }

    /// <summary>The time up to the last of some photons, at a rate of 1.</summary>
    public static T TimeOf(int photons, ref Philox random)
    {
        if (photons > Few)
            return Gamma(T.FromInt(photons), ref random);
        T time = 0f;
        for (var photon = 0; photon < photons; photon++)
            time -= T.Log(T.Uniform(ref random));
        return time;
    }

    /// <summary>
    /// Gives each photon to a source in proportion to its rate. The rates add up to a positive <paramref name="total"/>.
    /// </summary>
    public static void Share<TSources>(TSources sources, T total, int photons, ref Philox random)
        where TSources : struct, IPhotonSources<T>
    {
        // Poisson counts are multinomial given their sum, so those that fall short of the photons settle that many.
        while (photons > Few)
        {
            var scale = (T.FromInt(photons) - 4f * T.Sqrt(T.FromInt(photons))) / total;
            var again = random;
            if (Count(sources, scale, ref random, add: false) <= photons)
                photons -= Count(sources, scale, ref again);
        }

        for (var photon = 0; photon < photons; photon++)
            sources.Add(SourceAt(sources, T.Uniform(ref random) * total), 1);
    }

    /// <summary>The last source that starts below a level, and so one with a positive rate even after rounding.</summary>
    private static int SourceAt<TSources>(TSources sources, T level) where TSources : struct, IPhotonSources<T>
    {
        var found = 0;
        for (var source = 0; source < sources.Count && !(level < 0f); source++)
        {
            found = sources.Rate(source) > 0f ? source : found;
            level -= sources.Rate(source);
        }

        return found;
    }

    /// <summary>A gamma draw of a shape above <see cref="Few"/>, by rejection from the log-logistic (Cheng 1977).</summary>
    private static T Gamma(T shape, ref Philox random)
    {
        while (true)
        {
            var u = T.Uniform(ref random);
            var v = T.Log(u / (1f - u)) / T.Sqrt(shape + shape - 1f);

            // e^v - 1 - v as a series, which does not cancel. It is good to 1e-8 of itself within five standard deviations.
            var tail = 1f + v * (1f / 6) * (1f + v * (1f / 7) * (1f + v * (1f / 8)));
            var excess = 0.5f * v * v * (1f + v * (1f / 3) * (1f + v * (1f / 4) * (1f + v * (1f / 5) * tail)));
            if (T.Log(4f * u * (1f - u) * T.Uniform(ref random)) < -shape * excess)
                return T.MulAdd(shape, v + excess, shape);
        }
    }
}

/// <summary>
/// A circular scan is drawn by thinning: candidates come at a rate that no angle exceeds, and each is a photon if its level
/// is below the rate at its angle. The lowest levels are the background's.
/// </summary>
internal readonly struct ScanCandidate<T>(T ceiling, ref Philox random) where T : struct, ILane<T>, IScalarLane<T>
{
    /// <summary>The time since the last candidate.</summary>
    public readonly T Wait = -T.Log(T.Uniform(ref random)) / ceiling;

    public readonly T Angle = T.From(Math.Tau) * T.Uniform(ref random);
    public readonly T Level = ceiling * T.Uniform(ref random);
}
