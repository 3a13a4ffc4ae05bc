using NanoLoc.Gpu;

namespace NanoLoc.Tests;

/// <summary>How a back end is chosen, and what is said where a device cannot do the work.</summary>
internal sealed class ChoiceTests
{
    private static readonly Experiment Small = Workloads.Experiments["MINSTED"];
    private static readonly Experiment OwnMethod = Small with { Method = new OwnInference() };
    private static readonly Experiment OwnBeam =
        Small with { Policy = new FixedPolicy(new Flat(), 100, [(0, 0)], Until.Photons(5)) };
    private readonly List<string> notes = [], warnings = [];

    private BackendChoice Listening => new() { OnNote = notes.Add, OnWarning = warnings.Add, Threads = 1 };

    [SetUp]
    public void Forget()
    {
        notes.Clear();
        warnings.Clear();
    }

    [Test]
    public void ANamedDeviceRefusesWhatItCannotDo()
    {
        using var backend = Backends.Open("ilgpu-cpu", Listening);
        var recorded = new Observation(new Measurement(new Flat(), (0, 0), 100, 1, 1));
        Assert.That(() => Simulation.Localize(OwnMethod, backend: backend), Refusal("OwnInference cannot run on a device"));
        Assert.That(
            () => Simulation.RunStack(OwnBeam, 2, new() { Backend = backend }), Refusal("The beam Flat cannot run on a device"));
        Assert.That(() => Simulation.InferAll(Small.Method, [[recorded]], new(1, 1), backend), Refusal("The beam Flat"));
        Assert.That(notes, Is.Empty);
    }

    [Test]
    public void HostCodeInATraceIsSaidOnce()
    {
        using var backend = Backends.Open("ilgpu-cpu", Listening);
        for (var i = 0; i < 2; i++)
            Simulation.Localize(Small with { Stop = Stop.When(trace => trace.Steps == 2) }, backend: backend);
        Assert.That(notes, Has.One.Items.And.All.StartsWith("The stop rule runs on the host, and ilgpu-cpu updates"));
    }

    [Test]
    public void EveryBuiltInBeamIsKnownToDevices()
    {
        var core = typeof(Beam).Assembly.GetTypes();
        var beams = Workloads.Experiments.Values
            .SelectMany(experiment => Simulation.Localize(experiment, seed: 1).Designs)
            .SelectMany(design => Enumerable.Range(0, design.Count).Select(k => design[k].Beam.GetType())).ToArray();
        Assert.That(core.Where(type => type.IsSubclassOf(typeof(Beam)) && !type.IsGenericType), Is.SubsetOf(beams));
    }

    [Test]
    public void AutoSaysWhenItTakesTheCpuInstead()
    {
        using var auto = AutoBackend.Of([() => Emulator()], new CpuBackend(1), Listening);
        string Where(Experiment experiment) => Simulation.RunStack(experiment, 2, new() { Backend = auto }).BackendName;
        Assert.That((string[])[Where(Small), Where(OwnMethod), Where(OwnBeam), Where(Small)],
            Is.EqualTo((string[])["ilgpu-cpu", "cpu", "cpu", "ilgpu-cpu"]));
        Assert.That(
            notes, Has.Exactly(2).Items.And.All.Contains("cannot run on a device").And.All.Contains("The back end is cpu"));
        Assert.That((auto.For(OwnMethod).Name, auto.For(Small).Name), Is.EqualTo(("cpu", "ilgpu-cpu")));
        Assert.That(warnings, Is.Empty);
    }

    [Test]
    public void AutoPassesOverFaultyDevicesWithAWarning()
    {
        // This one opens, and then cannot launch its groups.
        static GpuBackend Faulty()
        {
            var backend = Emulator();
            backend.Session.Limits = backend.Session.Limits with { GroupSize = 64 };
            return backend;
        }

        static IInferenceBackend Absent() => throw new DeviceRefusal("It does not open", isFault: true);
        using var auto = AutoBackend.Of([Absent, Faulty], new CpuBackend(1), Listening);
        Assert.That(auto.Name, Is.EqualTo("ilgpu-cpu"));
        Assert.That(Simulation.RunStack(Small, 2, new() { Backend = auto }).BackendName, Is.EqualTo("cpu"));
        Assert.That(warnings, Has.Count.EqualTo(2));
        Assert.That(warnings[0], Is.EqualTo("It does not open. It is passed over."));
        Assert.That(warnings[1],
            Does.StartWith("ilgpu-cpu (device 0").And.Contain("fails its self-test").And.Contain("The back end is cpu"));
        Assert.That(AutoBackend.Of([Absent], CpuBackend.Default, Listening), Is.SameAs(CpuBackend.Default));
    }

    [Test]
    public void TheSelfTestNoticesSlightlyWrongResults()
    {
        Func<Conformance, IEnumerable<CheckResult>>[] kernels =
            [c => c.Draws(), c => c.Updates(), c => c.Traces(), c => c.Fits(FitKind.FreeWidth)];
        using var skewed = new Skewed();
        foreach (var checks in kernels)
        {
            new SelfTest(CpuBackend.Default).Require("kernel", checks);
            Assert.That(() => new SelfTest(skewed).Require("kernel", checks), Refusal("fails its self-test"));
        }
    }

    private static GpuBackend Emulator() => new(Drivers.List("ilgpu-cpu")[0], threads: 1);

    private static NUnit.Framework.Constraints.ContainsConstraint Refusal(string message) =>
        Throws.InstanceOf<NotSupportedException>().With.Message.Contains(message);

    private sealed class Flat : Beam
    {
        public override double Intensity(Position offset, double fwhm) => 1;
    }

    private sealed class OwnInference : IInferenceMethod
    {
        public int Dimensions => 2;

        public Belief Start(Known known) => Small.Method.Start(new(1, 0.1));
    }

    /// <summary>The CPU, with an input of each kernel a little off.</summary>
    private sealed class Skewed : IInferenceBackend
    {
        public string Name => "skewed";

        public string Description => "";

        private static IInferenceBackend Cpu => CpuBackend.Default;

        public void SamplePoisson(ReadOnlySpan<float> rates, Span<int> counts, long seed, long firstIndex = 0) =>
            Cpu.SamplePoisson(rates.ToArray().Select(rate => 0.999f * rate).ToArray(), counts, seed, firstIndex);

        public void FitBoxes(in FitBatch batch, Span<float> records) => Cpu.FitBoxes(batch with { VarianceImage = [] }, records);

        public SimulatedTrace RunTrace(Experiment experiment, long seed, long index, CancellationToken cancellation) =>
            Cpu.RunTrace(experiment, seed + 1, index, cancellation);

        public void RunTraces(TraceBatch batch) => Cpu.RunTraces(batch with { Seed = batch.Seed + 1 });

        public void Infer(InferenceBatch batch) =>
            Cpu.Infer(batch with { Known = batch.Known with { Noise = 1.1 * batch.Known.Noise } });

        public void Dispose()
        {
        }
    }
}
