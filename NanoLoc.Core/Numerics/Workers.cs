using System.Runtime.ExceptionServices;

namespace NanoLoc;

/// <summary>Shares a range of items between threads, a chunk at a time.</summary>
internal sealed class Workers
{
    private readonly int count;
    private readonly int chunk;
    private long next;
    private volatile ExceptionDispatchInfo? failure;

    private Workers(int count, int chunk) => (this.count, this.chunk) = (count, chunk);

    /// <summary>
    /// Runs <paramref name="worker"/> once on each thread, the caller's among them. A worker sets up its scratch memory
    /// and then calls <see cref="Take"/> until that fails. The first exception stops the rest and is thrown as it is.
    /// </summary>
    public static void Run(int threads, int count, int chunk, Action<Workers> worker)
    {
        var work = new Workers(count, chunk);
        threads = (int)Math.Min(threads, ((long)count + chunk - 1) / chunk);
        if (threads == 1)
            worker(work);
        else if (threads > 1)
            Parallel.For(0, threads, new ParallelOptions { MaxDegreeOfParallelism = threads }, _ => work.Guard(worker));
        work.failure?.Throw();
    }

    /// <summary>Claims the items from <paramref name="start"/> up to, but without, <paramref name="end"/>.</summary>
    public bool Take(out int start, out int end)
    {
        var claimed = Interlocked.Add(ref next, chunk);
        start = (int)Math.Min(claimed - chunk, count);
        end = (int)Math.Min(claimed, count);
        return start < end && failure is null;
    }

    private void Guard(Action<Workers> worker)
    {
        try
        {
            worker(this);
        }
        catch (Exception error)
        {
            Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(error), null);
        }
    }
}
