using System.Globalization;
using System.Runtime.CompilerServices;

namespace NanoLoc.Common;

/// <summary>Parses plain decimals to the nearest double, as the runtime does, but several times faster.</summary>
internal static class DecimalParser
{
    private const int MaxDigits = 18;

    private static ReadOnlySpan<double> PowersOfTen =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18];

    /// <summary>Parses an optional minus and up to 18 digits around one <paramref name="mark"/>. False for all else.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool TryParsePlain(ReadOnlySpan<byte> text, int mark, out double value)
    {
        value = 0;
        var isNegative = text is [(byte)'-', ..];
        if (isNegative)
            text = text[1..];

        long digits = 0;
        var at = 0;
        for (; at < text.Length && (uint)(text[at] - '0') <= 9; at++)
            digits = 10 * digits + (text[at] - '0');
        var whole = at;
        if (at < text.Length && text[at] == mark)
        {
            for (at++; at < text.Length && (uint)(text[at] - '0') <= 9; at++)
                digits = 10 * digits + (text[at] - '0');
        }

        var decimals = Math.Max(0, at - whole - 1);
        if (at < text.Length || whole + decimals is 0 or > MaxDigits)
            return false;

        // Up to 2^53 both operands are exact, so the quotient is rounded once. Beyond it, the exact remainder corrects the
        // quotient to 2^-103, and no decimal with 18 places lies within 2^-54 5^-18 of a rounding boundary without being on it.
        var (rounded, scale) = ((double)digits, PowersOfTen[decimals]);
        value = rounded / scale;
        if (digits > 1L << 53)
            value += (Math.FusedMultiplyAdd(-value, scale, rounded) + (digits - (long)rounded)) / scale;
        if (isNegative)
            value = -value;
        return true;
    }

    /// <summary>Parses any number with a decimal point, and NaN and infinity as Python, Java and MATLAB spell them.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, out double value)
    {
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value))
            return true;
        value = text is ['-', ..] ? double.NegativeInfinity : double.PositiveInfinity;
        return (text is ['-' or '+', ..] ? text[1..] : text).Equals("inf", StringComparison.OrdinalIgnoreCase);
    }
}
