using ILGPU;

namespace NanoLoc.Gpu;

/// <summary>One Poisson draw for each thread.</summary>
internal struct PoissonKernel : IKernel
{
    public ArrayView<float> Rates;
    public ArrayView<int> Counts;
    public long Seed, FirstIndex;

    public readonly void Run()
    {
        var i = Grid.GlobalIndex.X;
        if (i >= Rates.IntLength)
            return;
        var random = new Philox(Seed, FirstIndex + i, Poisson.BatchStream);
        Counts[i] = Poisson.Draw<LaneFloat>(Rates[i], ref random);
    }
}
