using ILGPU;
using ILGPU.Runtime;

namespace NanoLoc.Gpu;

/// <summary>Device memory that is used again from launch to launch, and grows when it must.</summary>
internal sealed class DeviceArray<T>(Session session) : IDisposable where T : unmanaged
{
    private MemoryBuffer1D<T, Stride1D.Dense>? buffer;

    /// <summary>A view of this many items, and of one at least. Growing loses the contents.</summary>
    public ArrayView<T> Reserve(int length)
    {
        length = Math.Max(length, 1);
        lock (session.Gate)
        {
            if (buffer is null || buffer.Length < length)
            {
                Dispose();
                buffer = Allocate(length);
            }

            return buffer.View.BaseView.SubView(0, length);
        }
    }

    public ArrayView<T> Upload(ReadOnlySpan<T> items)
    {
        var view = Reserve(items.Length);
        lock (session.Gate)
        {
            if (!items.IsEmpty)
                view.CopyFromCPU(items);
        }

        return view;
    }

    public void Download(Span<T> items, int start = 0)
    {
        lock (session.Gate)
        {
            ObjectDisposedException.ThrowIf(buffer is null, this);
            if (!items.IsEmpty)
                buffer.View.BaseView.SubView(start, items.Length).CopyToCPU(items);
        }
    }

    public void Dispose()
    {
        lock (session.Gate)
        {
            buffer?.Dispose();
            buffer = null;
        }
    }

    private MemoryBuffer1D<T, Stride1D.Dense> Allocate(int length)
    {
        try
        {
            return session.Accelerator.Allocate1D<T>(length);
        }
        catch (AcceleratorException error)
        {
            throw new DeviceRefusal(
                $"{(long)length * Interop.SizeOf<T>() >> 20} MB more do not fit in the device's memory ({error.Message})");
        }
    }
}
