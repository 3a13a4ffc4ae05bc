namespace NanoLoc.Gpu;

/// <summary>The details of <see cref="Backends.Open"/>.</summary>
public sealed record BackendChoice
{
    /// <summary>
    /// The device's <see cref="DeviceInfo.Index"/>. The default is the back end's first GPU, or else its first device.
    /// </summary>
    public int? Device { get; init; }

    /// <summary>
    /// The most CPU threads to use; one for each core by default. An OpenCL driver for a CPU has its own setting.
    /// </summary>
    public int? Threads { get; init; }

    /// <summary>Is told, once for each cause, of work that does not run on the device.</summary>
    public Action<string>? OnNote { get; init; }

    /// <summary>Is told of each device that <c>auto</c> passes over, and why.</summary>
    public Action<string>? OnWarning { get; init; }
}
