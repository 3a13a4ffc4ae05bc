using System.Text.Json.Nodes;
using NanoLoc.Studies;

namespace NanoLoc.Tests;

[Category("Slurm")]
[Platform("Linux")]
internal sealed class SlurmTests
{
    private SlurmCluster cluster = null!;

    [OneTimeSetUp]
    public void StartCluster() => cluster = new();

    [OneTimeTearDown]
    public void StopCluster() => cluster?.Dispose();

    [Test]
    public void AStackWithAKilledShardIsFinishedBySubmittingAgain()
    {
        using var scratch = new Scratch();
        var folder = Directory.CreateDirectory(scratch["Ann's \"run\" $HOME `id` 50%a; µ"]).FullName;
        var (experiment, path) = (Path.Combine(folder, "my e.toml"), Path.Combine(folder, "a b.h5"));
        File.WriteAllText(experiment, Study.Text);
        string[] submit = [experiment, "--out", path, "--shards", "3", "--partition", "long", "--time", "7"];

        // The partition takes jobs and starts none, so that the queue can be looked at.
        cluster.Run("scontrol", "update", "PartitionName=long", "State=DOWN");
        var first = Submit(submit);
        Assert.That(cluster.Run("squeue", "--noheader", "--format=%P %l").Split('\n'), Is.All.EqualTo("long 7:00"));
        Assert.That(
            Submit(submit).ToJsonString(),
            Does.Contain("\"queued_shards\":[0,1,2],\"array_job\":null,\"merge_job\":null"));

        // The jobs run the experiment as it was submitted.
        File.Move(experiment, scratch["away.toml"]);

        // Shard 1 finds a pipe in its checkpoint's place and waits on it, so it cannot finish before it is killed.
        var study = StudyFolder.Beside(path);
        var checkpoint = Directory.CreateDirectory(study.StackPath(0, new(1, 3)) + Checkpoint.Suffix).FullName;
        Outside.Run("mkfifo", Path.Combine(checkpoint, "state.h5"));
        cluster.Run("scontrol", "update", "PartitionName=long", "State=UP");
        Study.WaitUntil(() => File.Exists(Path.Combine(checkpoint, "traces.bin")), "shard 1 runs");
        cluster.Run("scancel", "--signal=KILL", "--full", $"{first["array_job"]}_1");
        cluster.WaitUntilIdle();
        Assert.That(path, Does.Not.Exist);

        File.Delete(Path.Combine(checkpoint, "state.h5"));
        File.Move(scratch["away.toml"], experiment);
        var written = File.GetLastWriteTimeUtc(study.StackPath(0, new(0, 3)));
        Assert.That(Submit(submit)["submitted_shards"]!.ToJsonString(), Is.EqualTo("[1]"));
        cluster.WaitUntilIdle();
        Study.AssertSame(StackFile.Load(path).Stack, Study.InMemory(Study.File));
        Assert.That(File.GetLastWriteTimeUtc(study.StackPath(0, new(0, 3))), Is.EqualTo(written));
        Assert.That(File.ReadAllText(study.Within("shard-1.log")), Does.Contain("shard 1/3 is finished"));
        Assert.That((bool)Submit(submit)["complete"]!);
    }

    [Test]
    public void ASweepTakesBackACancelledShardWhileTheOtherWaits()
    {
        using var scratch = new Scratch();
        string[] sweep = [scratch.Write("e.toml", Study.Text), "--set", "emitter.noise=0,0.1", "--out"];
        string[] submit = [.. sweep, scratch["t.csv"], "--shards", "2"];
        var (exitCode, _, error) = cluster.Try("dotnet", [Study.ToolPath, "submit", .. submit, "--partition", "absent"]);
        Assert.That(exitCode, Is.EqualTo(2));
        Assert.That(error, Does.Contain("sbatch failed").And.Contain("absent"));

        cluster.Run("scontrol", "update", "PartitionName=main", "State=DOWN");
        cluster.Run("scancel", $"{Submit(submit)["array_job"]}_0");
        Assert.That(Submit(submit).ToJsonString(), Does.Contain("\"submitted_shards\":[0],\"queued_shards\":[1]"));
        cluster.Run("scontrol", "update", "PartitionName=main", "State=UP");
        Tool.Json(["sweep", .. sweep, scratch["whole.csv"], "--backend", "cpu"]);
        cluster.WaitUntilIdle();
        Study.AssertSame(SweepTable.Load(scratch["t.csv"]), SweepTable.Load(scratch["whole.csv"]));
    }

    private JsonNode Submit(string[] args) =>
        JsonNode.Parse(cluster.Run("dotnet", [Study.ToolPath, "submit", .. args, "--json"]))!;
}
