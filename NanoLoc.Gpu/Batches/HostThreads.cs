namespace NanoLoc.Gpu;

/// <summary>Shares the host's part of a launch between threads.</summary>
internal static class HostThreads
{
    private const int Chunk = 32;

    public static void For(int threads, int count, Action<int> body) => Workers.Run(threads, count, Chunk, work =>
    {
        while (work.Take(out var start, out var end))
        {
            for (var i = start; i < end; i++)
                body(i);
        }
    });
}
