namespace NanoLoc.Gpu;

/// <summary>The host's side of a running trace. It keeps its slot on the device, and serves one trace after another.</summary>
internal interface ISeat
{
    DeviceBelief Belief { get; }

    /// <summary>Whether its trace has ended.</summary>
    bool IsFree { get; }

    /// <summary>The host memory that its trace holds.</summary>
    long Bytes { get; }

    void Begin(long index, Param truth);
}

/// <summary>
/// Decides which traces of a batch run in each launch, and an ended trace makes room for the next. The host holds a trace's
/// steps until it ends, so where traces turn out long, fewer go on at once and the others wait.
/// </summary>
internal sealed class Roster<TSeat>(TraceBatch batch, GridOnDevice grid, int threads, Func<DeviceBelief, TSeat> createSeat)
    where TSeat : ISeat
{
    /// <summary>What a trace is taken to hold until one has ended.</summary>
    private const long BytesAtFirst = 1 << 20;

    private readonly Queue<TSeat> waiting = [];
    private readonly Stack<TSeat> free = [];
    private readonly Stack<StackSums> sums = [];
    private long mostBytes = 1;
    private int begun, ended, seats;

    /// <summary>The traces of the next launch.</summary>
    public List<TSeat> Running { get; } = [];

    /// <summary>Makes <see cref="Running"/> as long as there is room for. False once the batch is done.</summary>
    public bool Admit()
    {
        batch.Cancellation.ThrowIfCancellationRequested();
        var bytesEach = ended > 0 ? mostBytes : Math.Max(mostBytes, BytesAtFirst);
        var room = Math.Clamp(grid.Session.Limits.HostBytes / bytesEach, 1, grid.AtOnce);
        for (; Running.Count > room; Running.RemoveAt(Running.Count - 1))
            waiting.Enqueue(Running[^1]);
        while (Running.Count < room && (waiting.Count > 0 || begun < batch.Results.Length))
            Running.Add(waiting.TryDequeue(out var seat) ? seat : Begin(batch.FirstTrace + begun++));

        while (Running.Count == 0 && sums.TryPop(out var part))
            batch.Sums.Add(part);
        return Running.Count > 0;
    }

    /// <summary>
    /// Visits each running trace on some thread, with its place in <see cref="Running"/> and sums to add it to.
    /// </summary>
    public void Visit(Action<int, StackSums> visit)
    {
        Workers.Run(threads, Running.Count, chunk: Math.Clamp(Running.Count / (4 * threads), 1, 64), work =>
        {
            StackSums? own;
            lock (sums)
                own = sums.TryPop(out own) ? own : new();
            while (work.Take(out var start, out var end))
            {
                for (var i = start; i < end; i++)
                    visit(i, own);
            }

            lock (sums)
                sums.Push(own);
        });

        foreach (var seat in Running)
        {
            // While others wait, the seat is not needed soon, and gives its memory back.
            mostBytes = Math.Max(mostBytes, seat.Bytes);
            if (seat.IsFree)
                free.Push(waiting.Count > 0 ? createSeat(seat.Belief) : seat);
        }

        if (Running.RemoveAll(seat => seat.IsFree) is > 0 and var count)
        {
            ended += count;
            batch.Progress?.Report(ended);
        }
    }

    private TSeat Begin(long index)
    {
        var (method, seat) = (batch.Experiment.Method, free.TryPop(out var used) ? used : createSeat(new(grid, seats++)));
        var truth = batch.Experiment.Emitter.Draw(method, batch.Seed, index);
        seat.Belief.Restart(new Known(truth.Alpha, truth.Noise).For(method));
        seat.Begin(index, truth);
        return seat;
    }
}
