using System.Globalization;
using System.Text;
using CsCheck;
using NanoLoc.GaussMle;

namespace NanoLoc.Tests;

internal sealed class ShortDecimalTests
{
    [TestCase(0f, "0")]
    [TestCase(3f, "3")]
    [TestCase(1000f, "1000")]
    [TestCase(-143.02563f, "-143.0256")]
    [TestCase(0.00012f, "0.00012")]
    [TestCase(0.99999999f, "1")]
    [TestCase(-2.6415626e-7f, "-2.641563e-7")]
    [TestCase(5e7f, "5e7")]
    public void SpellsSevenDigits(float value, string text) => Assert.That(Spell(value), Is.EqualTo(text));

    [Test]
    public void AnyNumberReadsBack() => Gen.Int.Select(BitConverter.Int32BitsToSingle).Where(float.IsNormal).Sample(
        value => Math.Abs(double.Parse(Spell(value), CultureInfo.InvariantCulture) / value - 1) < 5.1e-7, iter: 100_000);

    private static string Spell(float value)
    {
        var text = new byte[ShortDecimal.MaxLength];
        return Encoding.ASCII.GetString(text, 0, ShortDecimal.Write(value, text));
    }
}
