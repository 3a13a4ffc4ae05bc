namespace NanoLoc.GaussMle;

/// <summary>Makes boxes of known spots, for any model.</summary>
public static class BoxSimulator
{
    private const int BatchPixels = 1 << 20;

    /// <summary>Read noise uses this step of the generator, apart from the Poisson draws.</summary>
    private const uint NoiseStream = Poisson.BatchStream - 1;

    /// <summary>The photons that each pixel expects, indexed [y, x].</summary>
    /// <param name="spot">The spot.</param>
    /// <param name="boxSize">Pixels along the box's edge, from 3 to 31.</param>
    /// <param name="model">The model.</param>
    public static double[,] Expected(SpotParameters spot, int boxSize, FitModel model)
    {
        var batch = FitOptions.Default.Batch(model, boxSize, 1);
        var box = SingleBox.Create(batch.Settings).Set(spot, batch, 0);
        var image = new double[boxSize, boxSize];
        for (var pixel = 0; pixel < image.Length; pixel++)
            image[pixel / boxSize, pixel % boxSize] = box.Expected(pixel);
        return image;
    }

    /// <summary>Draws a box for each spot: Poisson counts, plus Gaussian read noise where the options give a variance.</summary>
    /// <param name="spots">The spots. A pixel may expect up to 1e7 photons.</param>
    /// <param name="boxSize">Pixels along a box's edge, from 3 to 31.</param>
    /// <param name="model">The model.</param>
    /// <param name="seed">The seed. On one back end, a box depends only on it, its spot, its noise and its index.</param>
    /// <param name="options">The read noise and the back end, as for a fit.</param>
    /// <returns>Photons, indexed [box, y, x].</returns>
    public static float[,,] Simulate(
        ReadOnlySpan<SpotParameters> spots, int boxSize, FitModel model, long seed, FitOptions? options = null)
    {
        options ??= FitOptions.Default;
        var batch = options.Batch(model, boxSize, spots.Length);
        var area = boxSize * boxSize;
        if ((long)spots.Length * area > Array.MaxLength)
            throw new ArgumentException($"At most {Array.MaxLength / area} boxes of this size fit in one array.");

        var boxes = new float[spots.Length, boxSize, boxSize];
        var box = SingleBox.Create(batch.Settings);
        var step = Math.Min(BatchPixels / area, spots.Length);
        var (rates, counts) = (new float[step * area], new int[step * area]);
        for (var first = 0; first < spots.Length; first += step)
        {
            var pixels = BoxArrays.Flat<float>(boxes).Slice(first * area, Math.Min(step, spots.Length - first) * area);
            for (var index = first; index < first + pixels.Length / area; index++)
            {
                box.Set(spots[index], batch, index);
                var random = new Philox(seed, index, NoiseStream);
                for (int pixel = 0, at = (index - first) * area; pixel < area; pixel++, at++)
                {
                    rates[at] = (float)box.Expected(pixel);
                    if (rates[at] > Poisson.MaxBatchRate)
                        throw new ArgumentException($"Spot {index} is too bright: a pixel may expect up to 1e7 photons.");
                    pixels[at] = box.Variance(pixel) > 0 ? (float)(Math.Sqrt(box.Variance(pixel)) * Normal(ref random)) : 0;
                }
            }

            options.BackendOrCpu.SamplePoisson(rates.AsSpan(0, pixels.Length), counts.AsSpan(0, pixels.Length), seed,
                first * area);
            for (var i = 0; i < pixels.Length; i++)
                pixels[i] += counts[i];
        }

        return boxes;
    }

    private static double Normal(ref Philox random) =>
        Math.Sqrt(-2 * Math.Log(random.NextDouble())) * double.CosPi(2 * random.NextDouble());
}
