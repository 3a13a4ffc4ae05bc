namespace NanoLoc;

/// <summary>xynb: a round spot of known width.</summary>
internal readonly struct FixedWidthModel<T> : IFitModel<T> where T : struct, ILane<T>
{
    public static int Count => 4;

    public static bool FitsZ => false;

    public static Width<T> WidthX(in FitSettings settings, T shape) => new(settings.Sigma, 0f);

    public static Width<T> WidthY(in FitSettings settings, T shape) => new(settings.Sigma, 0f);

    public static T Start(in FitSettings settings, T own, T other) => 0f;

    public static T MaxStep(in FitSettings settings, T shape) => 0f;
}
