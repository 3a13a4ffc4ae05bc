using ILGPU;

namespace NanoLoc.Gpu;

/// <summary>A belief, the rows that it is to take in, and its moments afterwards.</summary>
internal struct UpdateJob
{
    public BeliefState Belief;
    public int FirstRow, EndRow;
    public Moments Moments;
}

/// <summary>Updates beliefs with rows from the host, one group for each belief.</summary>
internal struct UpdateKernel : IKernel
{
    public DeviceGrid Cells;
    public DeviceBeams Beams;
    public ArrayView<Row> Rows;
    public ArrayView<UpdateJob> Jobs;

    public readonly void Run()
    {
        var job = Jobs[Grid.IdxX];
        var belief = new GroupBelief(Cells, Beams, job.Belief);
        for (var i = job.FirstRow; i < job.EndRow; i++)
            belief.Update(Rows[i]);
        job.Moments = belief.Summarize();
        job.Belief = belief.State;
        if (Group.IdxX == 0)
            Jobs[Grid.IdxX] = job;
    }
}
