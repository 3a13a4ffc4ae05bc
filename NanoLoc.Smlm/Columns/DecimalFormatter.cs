using System.Globalization;
using System.Runtime.CompilerServices;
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
    private const int SureFloatDigits = 6, MostFloatDigits = 9, SureDoubleDigits = 15;

    private static ReadOnlySpan<byte> Pairs =>
        "0001020304050607080910111213141516171819202122232425262728293031323334353637383940414243444546474849"u8
        + "5051525354555657585960616263646566676869707172737475767778798081828384858687888990919293949596979899"u8;

    /// <summary>Writes the fewest digits that give the same float, and returns their length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Write(float value, Span<byte> text)
    {
        var size = Math.Abs(value);
        if (!(size >= LeastPlain) || float.IsInteger(value) || float.IsInfinity(value))
            return IsWhole(value) ? Whole(value, text) : ByRuntime(value, text, default);

        var before = DigitsBeforePoint(size);
        for (var decimals = Math.Max(1, SureFloatDigits - before); decimals <= MostFloatDigits - before; decimals++)
        {
            var digits = Math.Round(size * DecimalParser.PowersOfTen[decimals]);
            if ((float)(digits / DecimalParser.PowersOfTen[decimals]) == size)
                return Plain(value < 0, (long)digits, before, decimals, text);
        }

        return ByRuntime(value, text, default);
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
            if (digits / scale == size || (mayRound && digits < DecimalParser.PowersOfTen[SureDoubleDigits]))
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
        var count = ((double.ILogB(size) * 1233) >> 12) + 1;
        return count + (size * DecimalParser.PowersOfTen[Shift] >= DecimalParser.PowersOfTen[count + Shift] ? 1 : 0);
    }

    /// <summary>Writes digits of which the last <paramref name="decimals"/> follow the point, less zeros at their end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Plain(bool isNegative, long digits, int before, int decimals, Span<byte> text)
    {
        text[0] = (byte)'-';
        var first = isNegative ? 1 : 0;
        var point = first + Math.Max(before, 1);

        // All digits go one place too far right, with zeros before them. Those of the whole part then move back.
        var (rest, at) = ((ulong)digits, point + decimals);
        for (; at > first; at -= 2)
        {
            (rest, var pair) = Math.DivRem(rest, 100ul);
            (text[at - 1], text[at]) = (Pairs[2 * (int)pair], Pairs[2 * (int)pair + 1]);
        }

        for (at = first; at < point; at++)
            text[at] = text[at + 1];
        text[point] = (byte)'.';

        for (at = point + decimals; text[at] == '0';)
            at--;
        return at == point ? point : at + 1;
    }
}
