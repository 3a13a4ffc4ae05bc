namespace NanoLoc;

/// <summary>How wide a cell may be near a beam, for its centre to notice what the beam does to the rest of it.</summary>
/// <remarks>
/// The rate changes by its own size over the distance to a beam's zero. A wide cell there would be judged bright and dropped,
/// with the emitter in its dark corner. So for an observation that can do that, cells get finer toward the beam's centre.
/// </remarks>
internal readonly record struct BeamMesh(Position Center, float Reach, float Finest, float Coarsest)
{
    /// <summary>One exposure with fewer photons than this changes the weights too little to drop a cell.</summary>
    private const int FewPhotons = 10;

    /// <summary>The mesh for one row of an observation, with positions from <paramref name="origin"/>.</summary>
    public static BeamMesh For(Observation observation, int index, Position origin)
    {
        ref readonly var row = ref observation.Measurements[index];
        var isWeak = row.Radius > 0 || (observation.Measurements.Length == 1 && row.Photons < FewPhotons);
        var fwhm = (float)row.Fwhm;
        return new(row.Center - origin, (float)(2 * row.Fwhm + row.Radius), fwhm / (isWeak ? 2 : 32), fwhm / 2);
    }

    /// <summary>Whether a cube about a point should split.</summary>
    public bool IsTooWide(PointSet points, int index, float width)
    {
        if (width <= Finest)
            return false;
        var (x, y, z) = (points.X[index] - (float)Center.X, points.Y[index] - (float)Center.Y, points.Z[index] - (float)Center.Z);
        var distance = MathF.Sqrt(x * x + y * y + z * z);
        return distance < (width > Coarsest ? Reach + width : 2 * width);
    }
}
