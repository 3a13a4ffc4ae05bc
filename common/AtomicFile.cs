namespace NanoLoc.Common;

/// <summary>Writes a file whole or not at all: into a temporary file beside it, which is then renamed.</summary>
internal sealed class AtomicFile : IDisposable
{
    private readonly string path;

    /// <summary>Fails at once where <paramref name="path"/> cannot be written, before any work is spent on it.</summary>
    public AtomicFile(string path)
    {
        this.path = Path.GetFullPath(path);
        if (Directory.Exists(this.path))
            throw new IOException($"{path}: this is a folder; give a file name.");
        if (!Directory.Exists(Path.GetDirectoryName(this.path)))
            throw new DirectoryNotFoundException($"{path}: its folder does not exist.");

        var temporary = $"{this.path}.{Path.GetRandomFileName()[..8]}.tmp";
        try
        {
            Stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Read, bufferSize: 1 << 16);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new IOException($"{path}: cannot be written. {error.Message}", error);
        }
    }

    public FileStream Stream { get; }

    public static void Write(string path, Action<FileStream> write)
    {
        using var file = new AtomicFile(path);
        write(file.Stream);
        file.Commit();
    }

    /// <summary>Puts what was written in the target's place.</summary>
    public void Commit()
    {
        if (Stream.CanWrite)
            Stream.Flush(flushToDisk: true);
        Stream.Dispose();
        File.Move(Stream.Name, path, overwrite: true);
    }

    /// <summary>Discards the temporary file, unless it was committed.</summary>
    public void Dispose()
    {
        try
        {
            Stream.Dispose();
        }
        catch (IOException)
        {
            // A full disk fails the last flush too, and the first failure is the one to report.
        }

        File.Delete(Stream.Name);
    }
}
