namespace NanoLoc;

/// <summary>RASTMIN (Masullo et al. 2022): a minimum of light scanned over a small raster that stays where it is.</summary>
public sealed class Rastmin : IPolicy
{
    internal const int DefaultPoints = 6;

    /// <summary>Creates the policy.</summary>
    /// <param name="center">The raster's centre, in nm, or null for the belief's estimate at the first step.</param>
    /// <param name="fwhm">The beam's width, in nm.</param>
    /// <param name="size">The distance between the outermost points along each axis, in nm.</param>
    /// <param name="until">The rule that ends each step.</param>
    /// <param name="points">The points along each axis, from 2 to 64; in 3D up to 16.</param>
    /// <param name="beam">The beam; a donut by default.</param>
    /// <param name="power">The factor on the emitter's brightness.</param>
    /// <param name="dimensions">The raster's dimensions; by default those of the centre, or else 2.</param>
    public Rastmin(
        Position? center, double fwhm, double size, Until until, int points = DefaultPoints, Beam? beam = null, double power = 1,
        int? dimensions = null)
    {
        var axes = Require.Between(dimensions ?? center?.Checked("center").Dimensions ?? 2, 1, 3, "dimensions");
        var spacing = Require.Positive(size, "size") / (Require.Between(points, 2, axes == 3 ? 16 : 64, "points") - 1);
        var raster = Enumerable.Range(0, (int)Math.Pow(points, axes))
            .Select(k => Position.In(axes, Along(k), Along(k / points), Along(k / points / points)))
            .Select(point => new Exposure(beam ?? Beam.Donut, point, fwhm, power));
        Pattern = new(center, new Design(raster, until));

        double Along(int k) => k % points * spacing - size / 2;
    }

    /// <inheritdoc/>
    public string Name => "rastmin";

    internal RestingPattern Pattern { get; }

    /// <inheritdoc/>
    public Design Next(History history) => Pattern.Next(history);
}
