using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace NanoLoc.Gpu;

/// <summary>Runs traces of a built-in policy and stop on the device from start to end. Only their records come back.</summary>
internal sealed class WholeTraces(TraceBatch batch, GridOnDevice grid, TracePlan plan, int threads) : IDisposable
{
    /// <summary>The most records of one launch: 90 MB.</summary>
    private const int MaxRecords = 1 << 20;

    private readonly DeviceArray<TraceJob> deviceJobs = new(grid.Session);
    private readonly DeviceArray<Source> sources = new(grid.Session);
    private readonly DeviceArray<StepRecord> deviceSteps = new(grid.Session);
    private readonly DeviceArray<RowRecord> deviceRows = new(grid.Session);
    private readonly ConcurrentBag<TraceBuilder> builders = [];
    private readonly bool keepsRows = batch.OnTrace is not null;
    private TraceJob[] jobs = [];
    private StepRecord[] steps = [];
    private RowRecord[] rows = [];

    /// <summary>The most rows of any trace so far. A launch has room for no more, because all of its room is read back.</summary>
    private int longest = 64;

    public void Run()
    {
        var roster = new Roster<Seat>(batch, grid, threads, belief => new(belief, grid));
        while (roster.Admit())
        {
            var running = roster.Running;
            var turns = grid.RowsFor(running.Count, Math.Min(longest, MaxRecords / running.Count));
            Launch(running, turns);
            roster.Visit((i, sums) => TakeIn(running[i], i, turns, sums));
        }
    }

    public void Dispose()
    {
        foreach (var array in new IDisposable[] { deviceJobs, sources, deviceSteps, deviceRows })
            array.Dispose();
    }

    private static Span<T> Reserve<T>(ref T[] array, int length) =>
        (array.Length < length ? array = new T[length] : array).AsSpan(0, length);

    private void Launch(List<Seat> running, int turns)
    {
        var count = running.Count;
        var active = Reserve(ref jobs, count);
        for (var i = 0; i < count; i++)
            active[i] = running[i].Job;

        var (stepRoom, rowRoom) = (count * (turns + 1), keepsRows ? count * turns : 0);
        var kernel = new TraceKernel
        {
            Cells = grid.View,
            Beams = grid.Beams.View,
            Policy = plan.Policy,
            Stop = plan.Stop,
            Jobs = deviceJobs.Upload(active),
            Sources = sources.Reserve(grid.Slots * plan.Sources),
            Steps = deviceSteps.Reserve(stepRoom),
            Rows = deviceRows.Reserve(rowRoom),
            Seed = batch.Seed,
            Turns = turns,
            MaxSteps = batch.Experiment.MaxSteps,
            SourcesEach = plan.Sources,
            KeepsRows = keepsRows ? 1 : 0,
        };
        var elapsed = grid.Session.Launch(kernel, count, grid.GroupSize);
        deviceJobs.Download(active);
        deviceSteps.Download(Reserve(ref steps, stepRoom));
        deviceRows.Download(Reserve(ref rows, rowRoom));

        var (taken, most) = (0L, 0);
        for (var i = 0; i < count; i++)
        {
            ref readonly var trace = ref active[i].Trace;
            var own = trace.End == TraceEnd.Running ? turns : trace.Rows - running[i].State.Rows + 1;
            (taken, most, longest) = (taken + own, Math.Max(most, own), Math.Max(longest, trace.Rows));
        }

        grid.Observe(taken, most, elapsed);
    }

    private void TakeIn(Seat seat, int job, int turns, StackSums sums)
    {
        (seat.State, seat.Belief.State) = (jobs[job].Trace, jobs[job].Belief);
        seat.Steps.AddRange(steps.AsSpan(job * (turns + 1), seat.State.StepsWritten));
        if (keepsRows)
            seat.Rows.AddRange(rows.AsSpan(job * turns, seat.State.RowsWritten));
        if (!seat.IsFree)
            return;

        var builder = builders.TryTake(out var used) ? used : new TraceBuilder(batch, plan, keepsRows);
        var trace = builder.Build(
            seat.State, seat.Truth, seat.Belief, CollectionsMarshal.AsSpan(seat.Steps), CollectionsMarshal.AsSpan(seat.Rows));
        batch.Collect(trace, sums);
        builders.Add(builder);
    }

    private sealed class Seat(DeviceBelief belief, GridOnDevice grid) : ISeat
    {
        public TraceState State;

        public DeviceBelief Belief => belief;

        public TraceJob Job => new() { Trace = State with { StepsWritten = 0, RowsWritten = 0 }, Belief = belief.State };

        public Param Truth { get; private set; }

        public List<StepRecord> Steps { get; } = [];

        public List<RowRecord> Rows { get; } = [];

        public bool IsFree => State.End != TraceEnd.Running;

        public long Bytes => (long)Steps.Capacity * Unsafe.SizeOf<StepRecord>() + Rows.Capacity * Unsafe.SizeOf<RowRecord>();

        public void Begin(long index, Param truth)
        {
            Truth = truth;
            var rates = new Rates((float)truth.Alpha, (float)truth.Noise);
            State = new() { Index = index, Emitter = grid.ToPoint(truth.Position), Truth = rates };
            Steps.Clear();
            Rows.Clear();
        }
    }
}
