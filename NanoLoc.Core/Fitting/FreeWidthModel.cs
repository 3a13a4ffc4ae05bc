namespace NanoLoc;

/// <summary>xynbs: a round spot whose width is fitted.</summary>
internal readonly struct FreeWidthModel<T> : IFitModel<T> where T : struct, ILane<T>
{
    public static int Count => 5;

    public static bool FitsZ => false;

    public static Width<T> WidthX(in FitSettings settings, T shape) => new(shape, 1f);

    public static Width<T> WidthY(in FitSettings settings, T shape) => new(shape, 1f);

    public static T Start(in FitSettings settings, T own, T other) => 0.5f * (own + other);

    public static T MaxStep(in FitSettings settings, T shape) => 0.4f * shape;
}
