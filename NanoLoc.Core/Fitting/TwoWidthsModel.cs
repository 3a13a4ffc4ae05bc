namespace NanoLoc;

/// <summary>xynbsxsy: a spot whose widths in x and in y are fitted apart.</summary>
internal readonly struct TwoWidthsModel<T> : IFitModel<T> where T : struct, ILane<T>
{
    public static int Count => 6;

    public static bool FitsZ => false;

    public static Width<T> WidthX(in FitSettings settings, T shape) => new(shape, 1f);

    public static Width<T> WidthY(in FitSettings settings, T shape) => new(shape, 1f);

    public static T Start(in FitSettings settings, T own, T other) => own;

    public static T MaxStep(in FitSettings settings, T shape) => 0.4f * shape;
}
