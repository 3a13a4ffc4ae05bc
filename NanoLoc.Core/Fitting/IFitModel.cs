namespace NanoLoc;

/// <summary>A spot's width along one axis in pixels, and its derivative by the parameter that sets it.</summary>
internal readonly struct Width<T>(T sigma, T slope) where T : struct, ILane<T>
{
    public readonly T Sigma = sigma;
    public readonly T Slope = slope;
}

/// <summary>
/// A model says how the two widths follow from its own "shape" parameters. With one, it sets both widths.
/// With two, the first sets the width in x and the second that in y.
/// </summary>
internal interface IFitModel<T> where T : struct, ILane<T>
{
    /// <summary>The number of fitted parameters, from 4 to 6.</summary>
    static abstract int Count { get; }

    /// <summary>Whether the shape parameter is a depth rather than a width.</summary>
    static abstract bool FitsZ { get; }

    static abstract Width<T> WidthX(in FitSettings settings, T shape);

    static abstract Width<T> WidthY(in FitSettings settings, T shape);

    /// <summary>A shape parameter's start, given rough widths along its own axis (x, if it sets both) and the other.</summary>
    static abstract T Start(in FitSettings settings, T own, T other);

    /// <summary>The longest step of a shape parameter over which the model is still nearly linear.</summary>
    static abstract T MaxStep(in FitSettings settings, T shape);
}
