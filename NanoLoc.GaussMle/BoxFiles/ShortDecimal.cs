using System.Globalization;

namespace NanoLoc.GaussMle;

/// <summary>
/// Spells a float to seven digits, which is more than a fit knows. The runtime's search for the shortest exact form
/// takes about as long for each number as a whole fit does.
/// </summary>
internal static class ShortDecimal
{
    public const int MaxLength = 16;
    private const int Digits = 7, LeastPower = -46;
    private const uint Limit = 10_000_000;

    /// <summary>For each power of ten of a float, the factor that makes its digits a whole number.</summary>
    private static readonly double[] Scales =
        [.. Enumerable.Range(LeastPower, 86).Select(power => Math.Pow(10, Digits - 1 - power))];

    /// <summary>Writes a number other than NaN, and returns its length.</summary>
    public static int Write(float value, Span<byte> text)
    {
        if (!float.IsNormal(value))
            return value.TryFormat(text, out var written, default, CultureInfo.InvariantCulture) ? written : 0;

        // 1233 / 4096 is log10(2), so this power is right or one too small.
        var power = (float.ILogB(value) * 1233) >> 12;
        var whole = Round(value, power);
        if (whole >= Limit)
            whole = Round(value, ++power);

        var isPlain = power is >= -4 and < Digits;
        var decimals = Digits - 1 - (isPlain ? power : 0);
        for (; decimals > 0 && whole % 10 == 0; decimals--)
            whole /= 10;

        var sign = value < 0 ? 1 : 0;
        var length = sign + (isPlain ? Math.Max(power, 0) : 0) + 1 + (decimals > 0 ? decimals + 1 : 0);
        text[0] = (byte)'-';
        for (var i = length - 1; i >= sign; i--)
        {
            if (decimals > 0 && i == length - 1 - decimals)
                text[i--] = (byte)'.';
            (whole, var digit) = Math.DivRem(whole, 10u);
            text[i] = (byte)('0' + digit);
        }

        if (isPlain)
            return length;
        text[length] = (byte)'e';
        power.TryFormat(text[(length + 1)..], out var exponent, default, CultureInfo.InvariantCulture);
        return length + 1 + exponent;
    }

    private static uint Round(float value, int power) => (uint)(Math.Abs(value) * Scales[power - LeastPower] + 0.5);
}
