using System.Globalization;
using System.Text;
using NanoLoc.Smlm;

namespace NanoLoc.Tests;

[Category("Simd")]
internal sealed class DecimalFormatterTests
{
    private static readonly CultureInfo Plain = CultureInfo.InvariantCulture;

    /// <summary>Numbers of every size, with few digits and with many, and those next to each power of ten.</summary>
    private static IEnumerable<double> Numbers()
    {
        var random = new Random(1);
        for (var i = 0; i < 20_000; i++)
        {
            var number = (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-6, 20));
            yield return double.Parse(number.ToString($"G{random.Next(1, 18)}", Plain), Plain);
        }

        foreach (var power in Enumerable.Range(-6, 26).Select(exponent => Math.Pow(10, exponent)))
        {
            double[] near = [Math.BitDecrement(power), Math.BitIncrement(power), power * (1 - 1e-15), power * (1 - 4e-16)];
            foreach (var number in (double[])[power, .. near, MathF.BitDecrement((float)power), MathF.BitIncrement((float)power)])
                yield return number;
        }

        foreach (var number in (double[])[0, double.NaN, double.NegativeInfinity, double.MinValue, double.Epsilon])
            yield return number;
    }

    [Test]
    public void FloatsReadBackTheSameFromNoMoreDigitsThanTheRuntimeNeeds() =>
        Assert.That(Numbers().Select(number => (float)number).Where(number =>
        {
            var text = Spell(bytes => DecimalFormatter.Write(number, bytes));
            return !float.Parse(text, Plain).Equals(number) || (number % 1 != 0 && text.Length > number.ToString(Plain).Length);
        }), Is.Empty);

    [Test]
    public void DoublesAreSpelledAsTheRuntimeSpellsThem() =>
        Assert.That(Numbers().Where(number => Spell(bytes => DecimalFormatter.Write(number, bytes)) is var text
            && (number % 1 == 0 ? double.Parse(text, Plain) != number : text != number.ToString(Plain))), Is.Empty);

    [Test]
    public void RoundingKeepsFifteenDigits()
    {
        Assert.That(Spell(bytes => DecimalFormatter.Write(0.1 + 0.2, bytes, mayRound: true)), Is.EqualTo("0.3"));
        Assert.That(Numbers().Where(number => Math.Abs(number) is > 1e-300 and < 1e300).Where(number =>
            !(Math.Abs(double.Parse(Spell(bytes => DecimalFormatter.Write(number, bytes, true)), Plain) / number - 1) < 1e-14)),
            Is.Empty);
    }

    private static string Spell(Func<byte[], int> write)
    {
        var bytes = new byte[DecimalFormatter.MaxLength];
        return Encoding.ASCII.GetString(bytes, 0, write(bytes));
    }
}
