using System.Runtime.InteropServices;
using System.Runtime.Loader;
using ILGPU;
using ILGPU.Backends.PTX;
using ILGPU.Runtime;
using ILGPU.Runtime.CPU;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace NanoLoc.Gpu;

/// <summary>Finds and opens devices through ILGPU. The first call here loads it, and the drivers that are asked for.</summary>
internal static class Drivers
{
    /// <summary>A launch of 100 ms needs no more, and OpenCL promises one allocation only a quarter of the memory.</summary>
    private const long MaxBatchBytes = 1 << 30;

    // ILGPU asks for libOpenCL.so and libcuda.so. Linux has those names only with the packages for developers.
    static Drivers() => AssemblyLoadContext.GetLoadContext(typeof(Context).Assembly)!.ResolvingUnmanagedDll += (_, name) =>
        name is "OpenCL" or "cuda" && NativeLibrary.TryLoad($"lib{name}.so.1", out var library) ? library : 0;

    private static long HostMemory => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    public static DeviceInfo[] List(string backend) => backend == DeviceInfo.Emulator
        ? [new(backend, 0, "ILGPU's CPU accelerator", false, Environment.ProcessorCount, HostMemory)]
        : [.. Find(backend).Select((device, index) => new DeviceInfo(
            backend, index, device.Name.Trim(), IsGpu(device), device.NumMultiprocessors, device.MemorySize))];

    /// <param name="info">The device.</param>
    /// <param name="threads">The groups that the CPU accelerator runs at once.</param>
    /// <param name="groupSize">The threads of a group, in place of the number that suits the device.</param>
    public static Session Open(DeviceInfo info, int threads, int? groupSize = null)
    {
        var context = CreateContext();
        try
        {
            // The emulator spends a thread of the operating system on each of a group's, so it is fastest with the fewest.
            var size = groupSize ?? (info.IsGpu ? IKernel.MaxGroupSize : info.Backend == DeviceInfo.Emulator ? 1 : 8);
            var accelerator = info.Backend == DeviceInfo.Emulator
                ? new CPUDevice(Math.Max(2, size), 1, threads).CreateCPUAccelerator(context, CPUAcceleratorMode.Parallel)
                : Open(Find(info.Backend)[info.Index], context);
            return new(context, accelerator, new DeviceLimits(
                GroupSize: Math.Min(size, accelerator.MaxNumThreadsPerGroup),
                Groups: accelerator.NumMultiprocessors * (info.IsGpu ? 4 : 1),
                Bytes: Math.Min(info.MemoryBytes / 4, info.IsGpu ? MaxBatchBytes : MaxBatchBytes / 16)));
        }
        catch (Exception error) when (IsFault(error))
        {
            context.Dispose();
            throw new DeviceRefusal($"{info.Backend} ({info}) does not open ({error.Message.TrimEnd('.')})", isFault: true);
        }
    }

    /// <remarks>O2 moves each computation down to its use, also from outside a loop into the innermost one.</remarks>
    public static Context CreateContext() => Context.Create(builder => builder.Optimize(OptimizationLevel.O1));

    /// <summary>Whether an error comes from a driver or from ILGPU's compiler.</summary>
    public static bool IsFault(Exception error) =>
        error is AcceleratorException or InternalCompilerException or NotSupportedException or DllNotFoundException;

    private static Accelerator Open(Device device, Context context) =>
        device is CLDevice openCl ? OpenClRepairs.Open(openCl, context) : device.CreateAccelerator(context);

    private static Device[] Find(string backend) => backend == DeviceInfo.Cuda
        ? [.. CudaDevice.GetDevices(device =>
            device is { Architecture: not null, InstructionSet: { } set }
                && PTXCodeGenerator.SupportedInstructionSets.Contains(set))]
        : [.. CLDevice.GetDevices(_ => true)];

    private static bool IsGpu(Device device) =>
        device is not CLDevice openCl || openCl.DeviceType.HasFlag(CLDeviceType.CL_DEVICE_TYPE_GPU);
}
