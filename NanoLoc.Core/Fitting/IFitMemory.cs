namespace NanoLoc;

/// <summary>What the fit of one lane of boxes reads and writes. Pixels count row by row.</summary>
internal interface IFitMemory<T> where T : struct, ILane<T>
{
    /// <summary>Scratch memory of <see cref="Slot.Length"/> lanes, laid out by <see cref="Slot"/>. It need not be cleared.</summary>
    T this[int slot] { get; set; }

    /// <summary>A pixel's photons as recorded.</summary>
    T Pixel(int index);

    /// <summary>A pixel's read noise, in photons².</summary>
    T Variance(int index);
}

/// <summary>The place of each parameter in a vector. The background is solved for first, so that its bound is exact.</summary>
internal static class Free
{
    public const int Background = FitRecord.Background, Photons = FitRecord.Photons, X = FitRecord.X, Y = FitRecord.Y;

    /// <summary>The first of the model's own parameters.</summary>
    public const int Shape = 4;

    public const int Max = 6;
}

/// <summary>The layout of a fit's scratch memory. A matrix is a lower triangle, in rows of <see cref="Free.Max"/>.</summary>
internal static class Slot
{
    public const int Estimate = 0;

    /// <summary>The step that led to the estimate.</summary>
    public const int LastStep = Estimate + Free.Max;

    /// <summary>The likelihood's slope along the last step, where that step began.</summary>
    public const int LastSlope = LastStep + Free.Max;

    public const int Iterations = LastSlope + 1;

    /// <summary>A <see cref="FitEnd"/>.</summary>
    public const int End = Iterations + 1;

    /// <summary>The slots before this one are all that a fit needs in order to go on in another lane.</summary>
    public const int Carried = End + 1;

    /// <summary>The Fisher-scoring step from the estimate.</summary>
    public const int Step = Carried;

    /// <summary>The gradient of the log-likelihood.</summary>
    public const int Score = Step + Free.Max;

    public const int Fisher = Score + Free.Max;

    /// <summary>The factors of the Fisher matrix, and one column of work space.</summary>
    public const int Unit = Fisher + Matrix, Scaled = Unit + Matrix, InversePivot = Scaled + Matrix, Column = InversePivot + Free.Max;

    /// <summary>The result, laid out by <see cref="FitRecord"/>.</summary>
    public const int Record = Column + Free.Max;

    /// <summary>For each column and then for each row, <see cref="PerPixel"/> values of the spot's profile.</summary>
    public const int Profiles = Record + FitRecord.Length;

    /// <summary>The share of the photons in a row or column, and its derivatives by position and by shape.</summary>
    public const int Share = 0, ByPosition = 1, ByShape = 2, PerPixel = 3;

    private const int Matrix = Free.Max * Free.Max;

    public static int ProfileY(int side) => Profiles + PerPixel * side;

    /// <summary>Each pixel's photons plus its variance.</summary>
    public static int Counts(int side) => Profiles + 2 * PerPixel * side;

    public static int Length(int side) => Counts(side) + side * side;
}
