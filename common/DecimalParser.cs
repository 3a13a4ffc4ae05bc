using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace NanoLoc.Common;

/// <summary>Parses plain decimals to the nearest double, as the runtime does, but several times faster.</summary>
internal static class DecimalParser
{
    private const int MaxDigits = 18;

    public static ReadOnlySpan<double> PowersOfTen =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18];

    /// <summary>As <see cref="TryParsePlain"/>, for up to 16 characters, without a branch that depends on their number.</summary>
    /// <remarks>It loads the 16 bytes up to the cell's end, and masks those before its start.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryParseShort(byte[] buffer, int start, int end, int mark, out double value)
    {
        const int Width = 16;
        value = 0;
        if (end < Width || (uint)(end - start - 1) >= Width)
            return false;

        var minus = buffer[start] == '-' ? 1 : 0;
        var (text, places) = (Vector128.Create(buffer, end - Width).AsSByte(), Vector128<sbyte>.Indices);
        var length = end - start - minus;
        var inCell = Vector128.GreaterThanOrEqual(places, Vector128.Create((sbyte)(Width - length)));
        var marks = (Vector128.Equals(text, Vector128.Create((sbyte)mark)) & inCell).ExtractMostSignificantBits();

        // All up to the mark moves one place right, over it. With no mark, its place is -1 and nothing moves.
        var markPlace = 31 - BitOperations.LeadingZeroCount(marks);
        var moved = places + Vector128.LessThanOrEqual(places, Vector128.Create((sbyte)markPlace));
        var digits = Vector128.Shuffle((text - Vector128.Create((sbyte)'0')) & inCell, moved).AsByte();
        if (Vector128.GreaterThanAny(digits, Vector128.Create((byte)9)) || length == BitOperations.PopCount(marks))
            return false;

        var whole = 100_000_000 * EightDigits(digits.AsUInt64()[0]) + EightDigits(digits.AsUInt64()[1]);
        value = (1 - 2 * minus) * Divide(whole, decimals: (Width - 1 - markPlace) % Width);
        return true;
    }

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

        value = isNegative ? -Divide(digits, decimals) : Divide(digits, decimals);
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

    /// <summary>Joins neighbouring digits into pairs, fours and one eight. The first digit is in the lowest byte.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long EightDigits(ulong digits)
    {
        digits = (10 * digits + (digits >> 8)) & 0x00FF_00FF_00FF_00FF;
        digits = (100 * digits + (digits >> 16)) & 0x0000_FFFF_0000_FFFF;
        return (uint)(10_000 * digits + (digits >> 32));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Divide(long digits, int decimals)
    {
        // Up to 2^53 both operands are exact, so the quotient is rounded once. Beyond it, the exact remainder corrects the
        // quotient to 2^-103, and no decimal with 18 places lies within 2^-54 5^-18 of a rounding boundary without being on it.
        var (rounded, scale) = ((double)digits, PowersOfTen[decimals]);
        var quotient = rounded / scale;
        return digits <= 1L << 53
            ? quotient
            : quotient + (Math.FusedMultiplyAdd(-quotient, scale, rounded) + (digits - (long)rounded)) / scale;
    }
}
