using NanoLoc.Common;

namespace NanoLoc.Cli;

/// <summary>Checks where a command will write, before it spends any time.</summary>
internal static class OutputPaths
{
    /// <summary>Refuses an output that cannot be written, that is an input, or that is given twice.</summary>
    public static void Check(IEnumerable<string?> outputs, params IEnumerable<string?> inputs)
    {
        var taken = inputs.OfType<string>().Select(Identity).ToHashSet();
        foreach (var path in outputs.OfType<string>())
        {
            if (string.IsNullOrWhiteSpace(path))
                throw new ArgumentException("The name of an output file is empty.");
            if (!taken.Add(Identity(path)))
                throw new IOException($"{path}: this command already reads or writes that file; choose another name.");

            // Only an attempt shows whether a file can be written. Without a commit it leaves nothing behind.
            new AtomicFile(path).Dispose();
        }
    }

    public static void RequireExtension(string? path, params string[] extensions)
    {
        if (path is not null && !extensions.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase))
            throw new ArgumentException($"{path}: the name must end in {string.Join(" or ", extensions)}.");
    }

    /// <summary>One name for a file, whichever links lead to it and, where the system ignores that, in any letter case.</summary>
    private static string Identity(string path)
    {
        var real = WithoutLinks(Path.GetFullPath(path));
        return OperatingSystem.IsLinux() ? real : real.ToUpperInvariant();

        static string WithoutLinks(string full, int linksLeft = 8)
        {
            if (Path.GetDirectoryName(full) is not { } folder)
                return full;
            folder = WithoutLinks(folder, linksLeft);
            full = Path.Combine(folder, Path.GetFileName(full));
            return linksLeft > 0 && new FileInfo(full).LinkTarget is { } target
                ? WithoutLinks(Path.GetFullPath(target, folder), linksLeft - 1)
                : full;
        }
    }
}
