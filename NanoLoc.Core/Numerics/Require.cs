using static System.FormattableString;

namespace NanoLoc;

/// <summary>Checks of arguments, with messages that name the quantity and its value.</summary>
internal static class Require
{
    /// <summary>The largest size of any length, rate or factor. Squares and products of such numbers fit in a float.</summary>
    public const double Largest = 1e12;

    public static double Finite(double value, string name) =>
        Math.Abs(value) <= Largest ? value : throw Refuse(name, "a number between -1e12 and 1e12", value);

    public static double Positive(double value, string name) =>
        value is >= 1 / Largest and <= Largest ? value : throw Refuse(name, "positive (1e-12 to 1e12)", value);

    public static double NotNegative(double value, string name) =>
        value is >= 0 and <= Largest ? value : throw Refuse(name, "zero or positive (up to 1e12)", value);

    public static double Between(double value, double low, double high, string name) =>
        value >= low && value <= high ? value : throw Refuse(name, Invariant($"from {low} to {high}"), value);

    public static long Between(long value, long low, long high, string name) =>
        (long)Between((double)value, low, high, name);

    public static int Between(int value, int low, int high, string name) => (int)Between((double)value, low, high, name);

    public static void SameDimensions(int first, string firstName, int second, string secondName)
    {
        if (first == second)
            return;
        var unit = first == 1 ? "dimension" : "dimensions";
        throw new ArgumentException($"{firstName} has {first} {unit}, but {secondName} has {second}.");
    }

    private static ArgumentException Refuse(string name, string rule, double value) =>
        new(Invariant($"{name} must be {rule}, but is {value}."));
}
