using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace NanoLoc;

/// <summary>
/// The memory of one lane of fits: <see cref="Slot.Length"/> lanes, laid out by <see cref="Slot"/>. The caller fills in
/// each pixel's <see cref="Slot.Recorded"/> and <see cref="Slot.Variance"/>, and need not clear the rest.
/// </summary>
internal interface IFitMemory<T, TSelf> where T : struct, ILane<T> where TSelf : struct, IFitMemory<T, TSelf>
{
    ref T this[int slot] { get; }

    /// <summary>The memory from a slot on. Loops walk with this, because the JIT would work out each address afresh.</summary>
    TSelf From(int slot);
}

/// <summary>The place of each parameter in a vector. The background is solved for first, so that its bound is exact.</summary>
internal static class Free
{
    public const int Background = FitRecord.Background, Photons = FitRecord.Photons, X = FitRecord.X, Y = FitRecord.Y;

    /// <summary>The first of the model's own parameters.</summary>
    public const int Shape = 4;

    public const int Max = 6;
}

/// <summary>The layout of a fit's memory.</summary>
internal static class Slot
{
    public const int Estimate = 0;

    /// <summary>The step that led to the estimate.</summary>
    public const int LastStep = Estimate + Free.Max;

    /// <summary>
    /// The score and the Fisher-scoring step where the last step began, and the likelihood's slope along it there.
    /// </summary>
    public const int OldScore = LastStep + Free.Max, OldStep = OldScore + Free.Max, LastSlope = OldStep + Free.Max;

    public const int Iterations = LastSlope + 1;

    /// <summary>A <see cref="FitEnd"/>.</summary>
    public const int End = Iterations + 1;

    /// <summary>The Fisher-scoring step's squared length in standard deviations, or -1 where the matrix is singular.</summary>
    public const int StepLength = End + 1;

    /// <summary>The slots before this one are all that a fit needs in order to go on in another lane.</summary>
    public const int Carried = StepLength + 1;

    /// <summary>The Fisher-scoring step from the estimate.</summary>
    public const int Step = Carried;

    /// <summary>The gradient of the log-likelihood.</summary>
    public const int Score = Step + Free.Max;

    /// <summary>A lower triangle, indexed by <see cref="Entry"/>.</summary>
    public const int Fisher = Score + Free.Max;

    /// <summary>The factors of the Fisher matrix.</summary>
    public const int Unit = Fisher + Triangle, Scaled = Unit + Triangle, InversePivot = Scaled + Triangle;

    /// <summary>A vector of work space.</summary>
    public const int Work = InversePivot + Free.Max;

    /// <summary>The result, laid out by <see cref="FitRecord"/>.</summary>
    public const int Record = Work + Free.Max;

    /// <summary>For each column and then for each row, <see cref="PerLine"/> values of the spot's profile.</summary>
    public const int Columns = Record + FitRecord.Length;

    /// <summary>The share of the photons in a row or column, and its derivatives by position and by shape.</summary>
    public const int Share = 0, ByPosition = 1, ByShape = 2, PerLine = 3;

    /// <summary>A pixel's photons, which the fit may overwrite, its read noise in photons², and their sum.</summary>
    public const int Recorded = 0, Variance = 1, Count = 2, PerPixel = 3;

    /// <summary>What the estimate expects of a pixel's count. It takes the place of the photons once the fit has begun.</summary>
    public const int Expected = Recorded;

    private const int Triangle = Free.Max * (Free.Max + 1) / 2;

    [MethodImpl(AggressiveInlining)] public static int Entry(int row, int column) => (row * (row + 1) >> 1) + column;

    [MethodImpl(AggressiveInlining)] public static int Rows(int side) => Columns + PerLine * side;

    /// <summary>For each pixel, row by row, <see cref="PerPixel"/> values.</summary>
    [MethodImpl(AggressiveInlining)] public static int Pixels(int side) => Columns + 2 * PerLine * side;

    public static int Length(int side) => Pixels(side) + PerPixel * side * side;
}
