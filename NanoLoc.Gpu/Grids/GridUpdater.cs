using System.Runtime.InteropServices;

namespace NanoLoc.Gpu;

/// <summary>Sends the waiting rows of many beliefs to the device together.</summary>
internal sealed class GridUpdater(GridOnDevice grid) : IDisposable
{
    /// <summary>The most rows in one launch: 40 MB.</summary>
    private const int MaxRows = 1 << 20;

    private readonly DeviceArray<Row> deviceRows = new(grid.Session);
    private readonly DeviceArray<UpdateJob> deviceJobs = new(grid.Session);
    private readonly List<Row> rows = [];
    private readonly List<UpdateJob> jobs = [];

    /// <summary>Brings the moments of all beliefs up to date: in one launch, unless that would take too long.</summary>
    public void Flush(IEnumerable<DeviceBelief> beliefs, CancellationToken cancellation)
    {
        for (var left = beliefs.ToList(); left.Count > 0; left.RemoveAll(belief => belief.Waiting.Count == 0))
        {
            cancellation.ThrowIfCancellationRequested();
            Launch(left, grid.RowsFor(left.Count, MaxRows / left.Count));
        }
    }

    public void Dispose()
    {
        deviceRows.Dispose();
        deviceJobs.Dispose();
    }

    private void Launch(List<DeviceBelief> beliefs, int rowsEach)
    {
        rows.Clear();
        jobs.Clear();
        foreach (var belief in beliefs)
        {
            var first = rows.Count;
            while (rows.Count - first < rowsEach && belief.Waiting.TryDequeue(out var row))
                rows.Add(row);
            jobs.Add(new() { Belief = belief.State, FirstRow = first, EndRow = rows.Count });
        }

        var kernel = new UpdateKernel
        {
            Cells = grid.View,
            Beams = grid.Beams.View,
            Rows = deviceRows.Upload(CollectionsMarshal.AsSpan(rows)),
            Jobs = deviceJobs.Upload(CollectionsMarshal.AsSpan(jobs)),
        };
        var elapsed = grid.Session.Launch(kernel, jobs.Count, grid.GroupSize);
        grid.Observe(rows.Count + jobs.Count, jobs.Max(job => job.EndRow - job.FirstRow) + 1, elapsed);
        deviceJobs.Download(CollectionsMarshal.AsSpan(jobs));
        for (var i = 0; i < jobs.Count; i++)
            (beliefs[i].State, beliefs[i].Moments) = (jobs[i].Belief, jobs[i].Moments);
    }
}
