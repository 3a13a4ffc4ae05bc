using NanoLoc.Cli;

namespace NanoLoc.Tests;

internal sealed class InitCommandTests
{
    private static readonly string[] Examples = InitCommand.Examples;

    [TestCaseSource(nameof(Examples))]
    public void EveryExampleRunsAloneWithTheCommandThatInitNames(string example)
    {
        using var scratch = new Scratch();
        var command = (string)Tool.Json("init", scratch["mine.toml"], "--example", example)["command"]!;
        var (exitCode, _, error) = Tool.Run(command, scratch["mine.toml"], "--traces", 2, "--out", scratch["result.csv"]);
        Assert.That(exitCode, Is.Zero, error);
    }

    [Test]
    public void AFileIsReplacedOnlyOnRequest()
    {
        using var scratch = new Scratch();
        var path = scratch.Write("mine.toml", "my work");
        Assert.That(Tool.Refusal("init", path), Does.Contain("--overwrite"));
        Assert.That(File.ReadAllText(path), Is.EqualTo("my work"));

        Tool.Json("init", path, "--overwrite");
        Assert.That(File.ReadAllText(path), Does.Contain("kind = \"minsted\""));
    }

    [Test]
    public void MistakesAreNamedAndWriteNothing()
    {
        using var scratch = new Scratch();
        Assert.That(Tool.Refusal("init", "optimal"), Does.Contain("--example optimal"));
        Assert.That(Tool.Refusal("init", scratch["a.toml"], "--example", "best"), Does.Contain("quickstart"));
        Assert.That(Tool.Refusal("init", scratch["a.txt"]), Does.Contain(".toml"));
        Assert.That(Tool.Refusal("init", scratch["missing/a.toml"]), Does.Contain("folder does not exist"));
        Assert.That(Directory.GetFileSystemEntries(scratch.Folder), Is.Empty);
    }
}
