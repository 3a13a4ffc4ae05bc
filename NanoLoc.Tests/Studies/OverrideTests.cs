using CsCheck;
using NanoLoc.Studies;

namespace NanoLoc.Tests;

internal sealed class OverrideTests
{
    private const string Stages = "[policy]\nkind = 'x'\n[[policy.stages]]\nsize = 1\n[[policy.stages]]\nsize = 2\n";

    private static readonly Gen<object> Scalars = Gen.OneOf(
        Gen.Long.Select(value => (object)value),
        Gen.Double.Where(value => value != 0).Select(value => (object)value),
        Gen.Bool.Select(value => (object)value),
        Gen.String[Gen.Char["a ,=\"'\\#[]{}\n\r\t\0\u007f\u0085\u2028µ"]].Select(value => (object)value));

    [TestCase("policy.stages.1.size=5", "stages = [{ size = 1 }, { size = 5 }]")]
    [TestCase("Policy.Stages[0].power=2.5", "stages = [{ size = 1, power = 2.5 }, { size = 2 }]")]
    [TestCase("policy.stages.*.size=5", "stages = [{ size = 5 }, { size = 5 }]")]
    [TestCase("policy.stages.0={ a = [1, 2] }", "stages = [{ a = [1, 2] }, { size = 2 }]")]
    [TestCase("policy.kind=donut(zero=0.1, aspect=2)", "kind = \"donut(zero=0.1, aspect=2)\"")]
    [TestCase("inference.x=10:10:50", "[inference]\nx = \"10:10:50\"")]
    public void AnyKeyCanBeSet(string set, string expected)
    {
        var root = Toml.Parse(Stages, "e.toml");
        SweepAxis.Parse(set).Overrides.Single().ApplyTo(root, "e.toml");
        Assert.That(TomlWriter.Write(root), Does.Contain(expected));
    }

    [Test]
    public void WrittenValuesReadBack() => Scalars.Sample(
        value =>
        {
            var read = Toml.Parse($"v = {TomlWriter.Value(value)}", "e.toml")["v"].Value;
            return value.Equals(value is double && read is long whole ? (double)whole : read);
        },
        iter: 500);

    [Test]
    public void AListOfValuesSplitsBackIntoThem() => Scalars.Select(TomlWriter.Value).Array[1, 4].Sample(
        values =>
        {
            var lists = values.Distinct().Select(value => $"[{value}, {{ a = {value} }}]").ToList();
            return SweepAxis.Parse($"a.b={string.Join(',', lists)}").Values.SequenceEqual(lists);
        },
        iter: 200);

    [Test]
    public void LayoutDoesNotChangeTheValues() => Assert.That(
        TomlWriter.Flatten(Toml.Parse("policy = { stages = [{ SIZE = 1.0 }, { size = 2 }], kind = \"x\" } # so", "a").Settings),
        Is.EqualTo(TomlWriter.Flatten(Toml.Parse(Stages, "b").Settings)));
}
