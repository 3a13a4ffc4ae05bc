using System.Diagnostics;

namespace NanoLoc;

/// <summary>Spreads traces over threads. Each thread has one belief, which stays in its cache from trace to trace.</summary>
internal static class CpuTraces
{
    private static readonly TimeSpan ReportInterval = TimeSpan.FromMilliseconds(50);

    public static void Run(TraceBatch batch, int threads)
    {
        var (count, done, lastReport) = (batch.Results.Length, 0L, Stopwatch.GetTimestamp());
        var gate = new Lock();
        Workers.Run(Affordable(threads, batch.Experiment.Method), count, ChunkOf(count, threads), work =>
        {
            var (runner, sums) = (new TraceRunner(batch.Experiment, batch.Seed), new StackSums());
            while (work.Take(out var start, out var end))
            {
                batch.Cancellation.ThrowIfCancellationRequested();
                for (var i = start; i < end; i++)
                    batch.Collect(runner.Run(batch.FirstTrace + i, batch.Cancellation), sums);

                lock (gate)
                {
                    done += end - start;
                    if (done < count && Stopwatch.GetElapsedTime(lastReport) < ReportInterval)
                        continue;
                    lastReport = Stopwatch.GetTimestamp();
                    batch.Progress?.Report(done);
                }
            }

            lock (gate)
                batch.Sums.Add(sums);
        });
    }

    public static void Infer(InferenceBatch batch, int threads)
    {
        var count = batch.Traces.Count;
        Workers.Run(Affordable(threads, batch.Method), count, ChunkOf(count, threads), work =>
        {
            Belief? belief = null;
            while (work.Take(out var start, out var end))
            {
                for (var i = start; i < end; i++)
                {
                    belief = Belief.Start(batch.Method, batch.Known, belief);
                    belief.UpdateAll(batch.Traces[i], batch.Cancellation);
                    batch.Results[i] = new InferenceResult(belief, batch.Traces[i]);
                }
            }
        });
    }

    /// <summary>Small enough that the threads finish together.</summary>
    private static int ChunkOf(int count, int threads) => Math.Clamp(count / (256 * threads), 1, 16);

    /// <summary>No more threads than have their beliefs in half the machine's memory.</summary>
    public static int Affordable(int threads, IInferenceMethod method) => method is IBayesianMethod bayesian
        ? (int)Math.Clamp(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2 / bayesian.BytesPerBelief, 1, threads)
        : threads;
}
