using System.Numerics;
using ILGPU;

namespace NanoLoc.Gpu;

/// <summary>Adds up one value from each thread of a group, in an order that depends on the group's size alone.</summary>
internal readonly struct GroupSum<T>() where T : unmanaged, IAdditionOperators<T, T, T>
{
    private readonly ArrayView<T> shared = SharedMemory.Allocate<T>(IKernel.MaxGroupSize);

    /// <summary>Every thread calls this and gets the total. Another barrier must come before the next call.</summary>
    public T Of(T value)
    {
        var thread = Group.IdxX;
        shared[thread] = value;
        Group.Barrier();
        for (var count = Group.DimX; count > 1; count = (count + 1) >> 1)
        {
            var partner = thread + ((count + 1) >> 1);
            if (partner < count)
                shared[thread] += shared[partner];
            Group.Barrier();
        }

        return shared[0];
    }
}
