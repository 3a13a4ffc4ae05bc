using MathNet.Numerics;

namespace NanoLoc.Tests;

/// <summary>A true emitter. Lengths are in pixels, except z in nm, and pixel i covers [i, i + 1).</summary>
internal readonly record struct TrueSpot(
    int Frame, double X, double Y, double Photons, double SigmaX, double SigmaY, double Z = 0);

/// <summary>Poisson photons from Gaussian spots at known places.</summary>
internal static class SimulatedMovie
{
    /// <summary>Round spots at random places, apart from each other and from the frame's edge.</summary>
    public static List<TrueSpot> Scatter(
        int frames, int height, int width, int perFrame, double photons, double sigma = 1.3, double gap = 8, double margin = 4)
    {
        var random = new Random(frames + perFrame);
        double Within(int length) => margin + random.NextDouble() * (length - 2 * margin);

        List<TrueSpot> spots = [];
        while (spots.Count < frames * perFrame)
        {
            var spot = new TrueSpot(spots.Count / perFrame, Within(width), Within(height), photons, sigma, sigma);
            if (spots.TakeLast(spots.Count % perFrame).All(other => double.Hypot(other.X - spot.X, other.Y - spot.Y) > gap))
                spots.Add(spot);
        }

        return spots;
    }

    /// <summary>Photons, indexed [frame, y, x]. The background is a function of x and y.</summary>
    public static float[,,] Render(
        int frames, int height, int width, IEnumerable<TrueSpot> spots, Func<int, int, double> background)
    {
        static double Share(int pixel, double center, double sigma) =>
            (SpecialFunctions.Erf((pixel + 1 - center) / (sigma * Constants.Sqrt2))
                - SpecialFunctions.Erf((pixel - center) / (sigma * Constants.Sqrt2))) / 2;

        var (movie, byFrame, backend) = (new float[frames, height, width], spots.ToLookup(spot => spot.Frame), new CpuBackend(1));
        float[] empty = [.. Enumerable.Range(0, height * width).Select(i => (float)background(i % width, i / width))];
        var (rates, counts) = (new float[empty.Length], new int[empty.Length]);
        for (var frame = 0; frame < frames; frame++)
        {
            empty.CopyTo(rates, 0);
            foreach (var spot in byFrame[frame])
            {
                var reach = (int)(4 * Math.Max(spot.SigmaX, spot.SigmaY)) + 1;
                var (left, top) = (Math.Max((int)spot.X - reach, 0), Math.Max((int)spot.Y - reach, 0));
                double[] profile = [.. Enumerable.Range(left, 2 * reach + 1).Select(x => Share(x, spot.X, spot.SigmaX))];
                for (var y = top; y < Math.Min(top + profile.Length, height); y++)
                {
                    var row = spot.Photons * Share(y, spot.Y, spot.SigmaY);
                    for (var x = left; x < Math.Min(left + profile.Length, width); x++)
                        rates[y * width + x] += (float)(row * profile[x - left]);
                }
            }

            backend.SamplePoisson(rates, counts, seed: 7, firstIndex: (long)frame * rates.Length);
            for (var i = 0; i < counts.Length; i++)
                movie[frame, i / width, i % width] = counts[i];
        }

        return movie;
    }

    /// <summary>Replaces each value by a function of it, its x and its y: a camera, for example.</summary>
    public static float[,,] Map(this float[,,] movie, Func<float, int, int, double> change)
    {
        for (var frame = 0; frame < movie.GetLength(0); frame++)
        {
            for (var y = 0; y < movie.GetLength(1); y++)
            {
                for (var x = 0; x < movie.GetLength(2); x++)
                    movie[frame, y, x] = (float)change(movie[frame, y, x], x, y);
            }
        }

        return movie;
    }
}
