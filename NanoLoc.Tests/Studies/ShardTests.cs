using CsCheck;
using NanoLoc.Studies;

namespace NanoLoc.Tests;

internal sealed class ShardTests
{
    [Test]
    public void ShardsTileTheTracesEvenly() => Gen.Select(Gen.Int[1, 300], Gen.Int[0, 999_999_000]).Sample((count, more) =>
    {
        var ranges = Enumerable.Range(0, count).Select(index => Shard.Parse($"{index}/{count}").RangeIn(count + more)).ToList();
        return ranges.Select(range => range.First).Append(count + more)
            .SequenceEqual([0, .. ranges.Select(r => r.First + r.Count)])
            && ranges.Max(range => range.Count) - ranges.Min(range => range.Count) <= 1;
    });

    [Test]
    public void IndicesAreWrittenAsRanges() => Assert.That(Shard.Ranges([0, 1, 2, 5, 7, 8]), Is.EqualTo("0-2,5,7-8"));

    [Test]
    public void MergedShardsEqualOneRun([Values(1, 7)] int count)
    {
        using var scratch = new Scratch();
        var run = new StackRun(Study.File) { KeepSteps = true };
        var shards = Enumerable.Range(0, count).Reverse().Select(i => run.Run(scratch[$"{i}.h5"], shard: new(i, count))).ToList();
        StackFile.Merge(shards.Select(shard => shard.Path), scratch["merged.h5"]);

        var (merged, whole) = (StackFile.Load(scratch["merged.h5"]), run.Run(scratch["whole.h5"]));
        Study.AssertSame(merged.Stack, whole.Stack);
        foreach (var trace in (int[])[0, 27, 28, 199])
            Assert.That(merged.ReadSteps(trace), Is.EqualTo(whole.ReadSteps(trace)));
        Assert.That(shards[0].ReadSteps(199), Is.EqualTo(whole.ReadSteps(199)));
        Assert.That(merged.Shard, Is.Null);
        Assert.That(merged.ExperimentText, Is.EqualTo(Study.Text));
        Assert.That(merged.Seconds, Is.EqualTo(shards.Sum(shard => shard.Seconds)).Within(1e-9));
    }

    [Test]
    public void TheToolNamesTheShardAtFault()
    {
        using var scratch = new Scratch();
        for (var i = 0; i < 4; i++)
            Simulate($"{i}", Study.Text, "--shard", $"{i}/4");
        Simulate("seed", Study.Text, "--shard", "0/4", "--seed", "8");
        Simulate("other", Study.Changed("0.1", "0.2").Text, "--shard", "0/4");
        Simulate("fifth", Study.Text, "--shard", "0/5");
        Simulate("whole", Study.Text);
        File.Copy(scratch["1.h5"], scratch["copy.h5"]);

        Assert.That(Refusal("0 1 3"), Does.Contain("shard 2/4 of this run is missing"));
        Assert.That(Refusal("1"), Does.Contain("shards 0,2-3 of"));
        Assert.That(Refusal("0 1 2 3 copy"), Does.Contain("copy.h5: shard 1/4 is given twice").And.Contain("1.h5"));
        Assert.That(Refusal("seed 1 2 3"), Does.Contain("seed.h5: this shard does not belong").And.Contain("seed is 8, not 7"));
        Assert.That(Refusal("other 1 2 3"), Does.Contain("other.h5: ").And.Contain("emitter.noise is 0.2, not 0.1"));
        Assert.That(Refusal("fifth 1 2 3"), Does.Contain("fifth.h5: ").And.Contain("one of 5 shards, not of 4"));
        Assert.That(Refusal("whole 1"), Does.Contain("whole.h5: this is a whole stack"));
        Assert.That(Refusal("0 absent"), Does.Contain("absent.h5: no such file"));
        Assert.That(scratch["m.h5"], Does.Not.Exist);

        Assert.That((double)Tool.Json(Merge("3 0 2 1"))["rmse"]!, Is.EqualTo(Study.InMemory(Study.File).Rmse));
        Assert.That(Refusal("0 1 2 3"), Does.Contain("m.h5: the file exists"));

        void Simulate(string name, string text, params string[] options) => Tool.Json(
            ["simulate", scratch.Write("e.toml", text), "--backend", "cpu", "--out", scratch[$"{name}.h5"], .. options]);
        object[] Merge(string names) =>
            ["merge", .. names.Split(' ').Select(name => scratch[$"{name}.h5"]), "--out", scratch["m.h5"]];
        string Refusal(string names) => Tool.Refusal(Merge(names));
    }

    [Test]
    public void AMergeNeverReplacesOneOfItsShards()
    {
        using var scratch = new Scratch();
        new StackRun(Study.File).Run(scratch["0.h5"], shard: new(0, 1));
        Assert.That(
            Study.Refusal<IOException>(() => StackFile.Merge([scratch.Folder], scratch["0.h5"], overwrite: true)),
            Does.Contain("one of the shards"));
    }
}
