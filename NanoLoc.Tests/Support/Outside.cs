using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;

namespace NanoLoc.Tests;

/// <summary>Programs and data from outside the repository. A test that lacks one skips, but fails under <c>CI=true</c>.</summary>
internal static class Outside
{
    public static string RepositoryRoot { get; } = FindRoot(new DirectoryInfo(AppContext.BaseDirectory));

    /// <summary>The path of a public data file or folder, under <c>NANOLOC_DATA</c> or else <c>../shared/data</c>.</summary>
    public static string Data(string relativePath)
    {
        var folder = Environment.GetEnvironmentVariable("NANOLOC_DATA") ?? Path.Combine(RepositoryRoot, "..", "shared", "data");
        var path = Path.GetFullPath(Path.Combine(folder, relativePath));
        if (!Path.Exists(path))
            Missing($"the public data file {relativePath}");
        return path;
    }

    /// <summary>The path of a program on the PATH.</summary>
    public static string Program(string name)
    {
        var path = Find(name);
        if (path is null)
            Missing($"the program {name}");
        return path;
    }

    /// <summary>The path of a program that a test can do without, or null.</summary>
    public static string? Find(string name) => Candidates(name).FirstOrDefault();

    /// <summary>Runs a script in the first Python that has the modules ("h5py, numpy"), and returns its output.</summary>
    public static string Python(string modules, string script, params string[] args)
    {
        var python = Candidates("python3").FirstOrDefault(path => Start(path, ["-c", $"import {modules}"]).ExitCode == 0);
        if (python is null)
            Missing($"Python 3 with {modules}");
        return Run(python, ["-c", $"import sys, {modules}\n{script}", .. args]);
    }

    /// <summary>Runs a program that must succeed, and returns what it prints.</summary>
    public static string Run(string program, params string[] args)
    {
        var (exitCode, output, error) = Start(program, args);
        Assert.That(exitCode, Is.Zero, $"{program}: {error}");
        return output;
    }

    public static (int ExitCode, string Output, string Error) Start(
        string program, IEnumerable<string> args, params (string Name, string Value)[] environment)
    {
        var start = new ProcessStartInfo(program, args) { RedirectStandardOutput = true, RedirectStandardError = true };
        foreach (var (name, value) in environment)
            start.Environment[name] = value;
        using var process = Process.Start(start)!;
        var error = process.StandardError.ReadToEndAsync();
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return (process.ExitCode, output, error.Result);
    }

    [DoesNotReturn]
    public static void Missing(string what)
    {
        if (Environment.GetEnvironmentVariable("CI") == "true")
            throw new AssertionException($"CI lacks {what}.");
        throw new IgnoreException($"Needs {what}.");
    }

    private static IEnumerable<string> Candidates(string name) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, OperatingSystem.IsWindows() ? name + ".exe" : name))
            .Where(File.Exists);

    private static string FindRoot(DirectoryInfo folder) =>
        File.Exists(Path.Combine(folder.FullName, "NanoLoc.sln")) ? folder.FullName : FindRoot(folder.Parent!);
}
