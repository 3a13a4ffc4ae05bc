using System.Diagnostics;
using System.Reflection;
using ILGPU;
using ILGPU.Backends.EntryPoints;
using ILGPU.Runtime;
using ILGPU.Runtime.OpenCL;

namespace NanoLoc.Gpu;

/// <summary>An open device. It compiles each kernel once, and lets one thread at a time use the device.</summary>
internal sealed class Session(Context context, Accelerator accelerator, DeviceLimits limits) : IDisposable
{
    private readonly Dictionary<Type, Kernel> kernels = [];

    public DeviceLimits Limits { get; set; } = limits;

    /// <summary>The number of launches so far.</summary>
    public long Launches { get; private set; }

    /// <summary>Held during every call to the driver.</summary>
    public Lock Gate { get; } = new();

    public Accelerator Accelerator =>
        accelerator.IsDisposed ? throw new ObjectDisposedException(nameof(GpuBackend)) : accelerator;

    public static EntryPointDescription EntryPoint<TKernel>() where TKernel : struct, IKernel =>
        EntryPointDescription.FromExplicitlyGroupedKernel(((Action<TKernel>)Enter).Method);

    /// <summary>Runs a kernel to its end, and returns how long the device took.</summary>
    public TimeSpan Launch<TKernel>(TKernel kernel, int groups, int groupSize) where TKernel : struct, IKernel
    {
        lock (Gate)
        {
            try
            {
                if (!kernels.TryGetValue(typeof(TKernel), out var loaded))
                    kernels[typeof(TKernel)] = loaded = Load(EntryPoint<TKernel>());
                var start = Stopwatch.GetTimestamp();
                loaded.Launch(Accelerator.DefaultStream, new KernelConfig(groups, groupSize), kernel);
                Accelerator.Synchronize();
                Launches++;
                return Stopwatch.GetElapsedTime(start);
            }
            catch (Exception error) when (error is TargetInvocationException || Drivers.IsFault(error))
            {
                var cause = error.GetBaseException().Message.TrimEnd('.');
                throw new DeviceRefusal(
                    $"{accelerator.Name} cannot run {typeof(TKernel).Name.Split('`')[0]}: {cause}", isFault: true);
            }
        }
    }

    public void Dispose()
    {
        lock (Gate)
        {
            accelerator.Dispose();
            context.Dispose();
        }
    }

    private static void Enter<TKernel>(TKernel kernel) where TKernel : struct, IKernel => kernel.Run();

    private Kernel Load(EntryPointDescription entry) => Accelerator.LoadKernel(
        Accelerator is CLAccelerator openCl ? OpenClRepairs.Compile(openCl, entry) : Accelerator.CompileKernel(entry));
}
