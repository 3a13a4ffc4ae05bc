namespace NanoLoc.Gpu;

/// <summary>
/// Runs traces whose policy or stop is host code. The host takes a step of every running trace, and one launch then updates
/// all their beliefs.
/// </summary>
internal static class LockStep
{
    public static void Run(TraceBatch batch, GridOnDevice grid, int threads)
    {
        using var updater = new GridUpdater(grid);
        var prior = new DeviceBelief(grid, slot: 0);
        prior.Restart(default);
        updater.Flush([prior], batch.Cancellation);

        var roster = new Roster<Seat>(batch, grid, threads, belief => new(batch, belief, prior.Moments));
        while (roster.Admit())
        {
            roster.Visit((i, sums) => roster.Running[i].Step(sums));
            updater.Flush(roster.Running.Select(seat => seat.Belief), batch.Cancellation);
        }
    }

    private sealed class Seat(TraceBatch batch, DeviceBelief belief, Moments prior) : ISeat
    {
        // The sizes of a step's metrics, design and observation, and of a measurement.
        private const int BytesPerStep = 320, BytesPerRow = 96;

        private readonly TraceRunner runner = new(batch.Experiment, batch.Seed);

        public DeviceBelief Belief => belief;

        public bool IsFree { get; private set; }

        public long Bytes { get; private set; }

        public void Begin(long index, Param truth)
        {
            (belief.Moments, IsFree, Bytes) = (prior, false, 0);
            runner.Trace.Begin(index, truth, belief);
        }

        /// <summary>Records the step that the device has taken in, and then measures the next or ends the trace.</summary>
        public void Step(StackSums sums)
        {
            if (runner.Trace.Log.Steps > runner.Trace.Steps)
                runner.Record();
            IsFree = !runner.TryMeasure(out var observation);
            if (IsFree)
                batch.Collect(runner.Trace, sums);
            else
                belief.Update(observation);
            Bytes += BytesPerStep + BytesPerRow * observation.Measurements.Length;
        }
    }
}
