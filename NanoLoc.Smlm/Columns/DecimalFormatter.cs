using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using NanoLoc.Common;

namespace NanoLoc.Smlm;

/// <summary>Spells numbers in ASCII so that they read back the same, as the runtime does, but several times faster.</summary>
/// <remarks>
/// A number is scaled and rounded to whole digits. Those and the scale are exact in a double, so their quotient is what a parser
/// makes of the text, which proves the digits right. The runtime takes what needs an exponent, or more than 15 digits.
/// </remarks>
internal static class DecimalFormatter
{
    public const int MaxLength = 32;

    private const double LeastPlain = 1e-4;
    private const int SureFloatDigits = 6, SureDoubleDigits = 15, Places = 16;

    /// <summary>Writes the fewest digits that give the same float, and returns their length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Write(float value, Span<byte> text)
    {
        var size = Math.Abs(value);
        if (!(size >= LeastPlain) || float.IsInteger(value) || float.IsInfinity(value))
            return IsWhole(value) ? Whole(value, text) : ByRuntime(value, text, default);

        // 6, 7, 8 and 9 digits are tried at once, because no branch could predict how many it takes. 9 always do.
        var before = DigitsBeforePoint(size);
        var decimals = Math.Max(1, SureFloatDigits - before);
        var scales = Vector256.Create(DecimalParser.PowersOfTen[decimals..]);
        var digits = Vector256.Round(scales * size);
        var quotients = digits / scales;
        var matches = Vector128.Equals(Vector128.Narrow(quotients.GetLower(), quotients.GetUpper()), Vector128.Create(size));
        var more = BitOperations.TrailingZeroCount(matches.ExtractMostSignificantBits());

        // The float nearest to 0.01 lies below it, and rounds up to one digit more.
        return more < Vector256<double>.Count && digits[more] < DecimalParser.PowersOfTen[before + decimals + more]
            ? Plain(value < 0, (long)digits[more], before, decimals + more, text)
            : ByRuntime(value, text, default);
    }

    /// <summary>Writes the fewest digits that give the same double, and returns their length.</summary>
    /// <param name="value">The number.</param>
    /// <param name="text">Has room for <see cref="MaxLength"/> bytes.</param>
    /// <param name="mayRound">Stops at 15 digits, for a number whose further digits come only from a change of unit.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Write(double value, Span<byte> text, bool mayRound = false)
    {
        if (IsWhole(value))
            return Whole(value, text);

        if (Math.Abs(value) is >= LeastPlain and < 1e14 and var size)
        {
            var before = DigitsBeforePoint(size);
            var scale = DecimalParser.PowersOfTen[SureDoubleDigits - before];
            var digits = Math.Round(size * scale);
            if (digits < DecimalParser.PowersOfTen[SureDoubleDigits] && (mayRound || digits / scale == size))
                return Plain(value < 0, (long)digits, before, SureDoubleDigits - before, text);
        }

        return ByRuntime(value, text, mayRound ? "G15" : default);
    }

    private static bool IsWhole(double value) => double.IsInteger(value) && Math.Abs(value) < 1e18;

    private static int Whole(double value, Span<byte> text) => ByRuntime((long)value, text, default);

    private static int ByRuntime<T>(T value, Span<byte> text, ReadOnlySpan<char> format) where T : IUtf8SpanFormattable =>
        value.TryFormat(text, out var length, format, CultureInfo.InvariantCulture)
            ? length
            : throw new ArgumentOutOfRangeException(nameof(text));

    /// <summary>2 for 12.5, 0 for 0.5 and -1 for 0.05.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int DigitsBeforePoint(double size)
    {
        // 1233 / 4096 is log10(2), so this is right or one too few. The shift keeps the index from being negative.
        const int Shift = 4;
        var exponent = (int)(BitConverter.DoubleToInt64Bits(size) >> 52) - 1023;
        var count = ((exponent * 1233) >> 12) + 1;
        return count + (size * DecimalParser.PowersOfTen[Shift] >= DecimalParser.PowersOfTen[count + Shift] ? 1 : 0);
    }

    /// <summary>Writes digits of which the last <paramref name="decimals"/> follow the point, less zeros at their end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Plain(bool isNegative, long digits, int before, int decimals, Span<byte> text)
    {
        var (high, low) = Math.DivRem((ulong)(digits * (long)DecimalParser.PowersOfTen[Places - before - decimals]), 100_000_000);
        var values = Vector128.Create(EightDigits(high), EightDigits(low)).AsByte();
        var used = 32 - BitOperations.LeadingZeroCount(Vector128.GreaterThan(values, default).ExtractMostSignificantBits());
        var letters = values + Vector128.Create((byte)'0');

        text[0] = (byte)'-';
        var first = isNegative ? 1 : 0;
        if (before <= 0)
        {
            "0.000000"u8.CopyTo(text[first..]);
            letters.CopyTo(text[(first + 2 - before)..]);
            return first + 2 - before + used;
        }

        letters.CopyTo(text[first..]);
        text[first + before] = (byte)'.';
        Vector128.Shuffle(letters, Vector128<byte>.Indices + Vector128.Create((byte)before)).CopyTo(text[(first + before + 1)..]);
        return first + (used > before ? used + 1 : before);
    }

    /// <summary>Splits a number below 10⁸ into fours, pairs and digits, with the first in the lowest byte.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong EightDigits(ulong number)
    {
        // Within these ranges, 10486 / 2^20 divides by 100, and 103 / 2^10 by 10.
        var fours = number / 10_000 | number % 10_000 << 32;
        var hundreds = (fours * 10486 >> 20) & 0x0000_007F_0000_007F;
        var pairs = hundreds | (fours - 100 * hundreds) << 16;
        var tens = (pairs * 103 >> 10) & 0x000F_000F_000F_000F;
        return tens | (pairs - 10 * tens) << 8;
    }
}
