using ILGPU;

namespace NanoLoc.Gpu;

/// <summary>A row of cells along x: its y and z, and 1 where all of it is on the grid's edge.</summary>
internal readonly record struct Line(float Y, float Z, float Edge);

/// <summary>A column of cells: its x, and 1 where all of it is on the grid's edge.</summary>
internal readonly record struct Column(float X, float Edge);

/// <summary>A brightness and a background.</summary>
internal readonly record struct Rates(float Alpha, float Noise)
{
    /// <summary>
    /// A grid's values with the known ones in their place. Either side has alpha 1 or noise 0 where the other counts.
    /// </summary>
    public Rates With(Rates known) => new(Alpha * known.Alpha, Noise + known.Noise);
}

/// <summary>
/// A <see cref="BayesGrid"/> on a device, with the weights of many beliefs. Cells count as in <see cref="GridAxes"/>.
/// </summary>
internal struct DeviceGrid
{
    public ArrayView<Column> Columns;
    public ArrayView<Line> Lines;

    /// <summary>The alpha and noise of each volume of columns times lines.</summary>
    public ArrayView<Rates> Volumes;

    /// <summary>The prior's weights in bits. The largest is 0, in <see cref="PriorMode"/>.</summary>
    public ArrayView<float> Prior;

    /// <summary>
    /// The weights in bits, one belief after another. They have no floor, so a mode can come back from any depth.
    /// </summary>
    public ArrayView<float> Logs;

    public int PriorMode;

    /// <summary>The threads of a group that work side by side on one line.</summary>
    public int Width;

    /// <summary>The largest alpha and the largest noise of <see cref="Volumes"/>.</summary>
    public Rates Most;
}

/// <summary>All that a belief keeps between launches beside its weights.</summary>
internal struct BeliefState
{
    /// <summary>The <see cref="Mode"/> of a belief whose weights are yet to be set to the prior.</summary>
    public const int Fresh = -1;

    /// <summary>Which of the beliefs in <see cref="DeviceGrid.Logs"/> this is.</summary>
    public int Slot;

    /// <summary>The heaviest cell.</summary>
    public int Mode;

    /// <summary>That cell's weight in bits. The next update subtracts it from all cells.</summary>
    public float Peak;

    /// <summary>The known alpha and noise, for <see cref="Rates.With"/>.</summary>
    public Rates Known;
}
