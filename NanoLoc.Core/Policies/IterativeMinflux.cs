namespace NanoLoc;

/// <summary>One stage of <see cref="IterativeMinflux"/>.</summary>
/// <param name="Size">The pattern's diameter L, in nm.</param>
/// <param name="Photons">The photons that end the stage.</param>
/// <param name="Power">The factor on the emitter's brightness.</param>
public readonly record struct MinfluxStage(double Size, int Photons, double Power = 1);

/// <summary>
/// Iterative MINFLUX (Gwosch et al. 2020): one step for each stage, with the pattern centred on the belief's estimate.
/// The last stage repeats until the trace stops. <see cref="MinfluxLeastSquares"/> steers it as an instrument does.
/// </summary>
public sealed class IterativeMinflux : IPolicy
{
    private const int MaxStages = 256;
    private readonly Design[] stages;

    /// <summary>Creates the policy.</summary>
    /// <param name="center">The first pattern's centre, in nm, or null for the belief's estimate.</param>
    /// <param name="fwhm">The beam's width, in nm.</param>
    /// <param name="stages">From 1 to 256 stages.</param>
    /// <param name="pattern">The pattern of every stage.</param>
    /// <param name="beam">The beam; a donut by default.</param>
    public IterativeMinflux(
        Position? center, double fwhm, IEnumerable<MinfluxStage> stages,
        MinfluxPattern pattern = MinfluxPattern.Hexagon, Beam? beam = null)
    {
        Center = center?.Checked("center");
        this.stages = [.. stages.Take(MaxStages + 1)
            .Select(stage => pattern.Build(beam ?? Beam.Donut, fwhm, stage.Size, stage.Power, Until.Photons(stage.Photons)))];
        Require.Between(this.stages.Length, 1, MaxStages, "The number of stages");
    }

    /// <inheritdoc/>
    public string Name => "iterative-minflux";

    internal Position? Center { get; }

    /// <summary>Each stage's design, about the origin.</summary>
    internal IReadOnlyList<Design> Stages => stages;

    /// <inheritdoc/>
    public Design Next(History history) => stages[Math.Min(history.Steps, stages.Length - 1)]
        .MovedBy(history.Steps == 0 && Center is { } center ? center : history.Belief.Estimate.Position);
}
