namespace NanoLoc.Tests;

/// <summary>The README's experiment, which many tests vary.</summary>
internal static class Quickstart
{
    public static Param Param { get; } = new((25, 75), alpha: 1.0, noise: 0.1);

    public static Minsted Policy { get; } = new((50, 50), fwhmMax: 100, fwhmMin: 50);

    public static BayesGrid Grid { get; } = new(Axis.Range(0, 1, 100), Axis.Range(0, 1, 100));

    /// <summary>The same square in steps of 4 nm, for tests of many traces.</summary>
    public static BayesGrid CoarseGrid { get; } = new(Axis.Range(0, 4, 100), Axis.Range(0, 4, 100));

    public static Experiment Coarse { get; } = new(Policy, CoarseGrid, Param, Stop.Photons(50));

    public static string Toml { get; } = File.ReadAllText(Path.Combine(Outside.RepositoryRoot, "examples", "quickstart.toml"));
}
