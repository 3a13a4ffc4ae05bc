// Uses each package once, and with it the packages that it depends on.
using NanoLoc;
using NanoLoc.GaussMle;
using NanoLoc.Gpu;
using NanoLoc.Plots;
using NanoLoc.Smlm;
using NanoLoc.Studies;

var file = ExperimentFile.Load("examples/quickstart.toml");
new StackRun(file, traces: 200).Run("consumer.h5", new RunOptions());
var stack = StackFile.Load("consumer.h5").Stack;
Expect(stack.Rmse is > 4 and < 12, "the quickstart's RMSE is from 4 to 12 nm");
Expect(stack.Rmse == Simulation.RunStack(file.Experiment, 200, new() { Seed = file.Seed }).Rmse, "a stack file keeps the stack");
Expect(Figures.Errors(stack).ToPng() is [0x89, (byte)'P', (byte)'N', (byte)'G', ..], "a figure is drawn");

using var emulator = Backends.Open("ilgpu-cpu");
var counts = new int[64];
emulator.SamplePoisson([.. counts.Select(_ => 100f)], counts, seed: 1);
Expect(counts.Average() is > 95 and < 105, "a kernel runs on ILGPU's CPU accelerator");

var boxes = BoxSimulator.Simulate([new(X: 3.2, Y: 3.7, Photons: 5000, Background: 10)], boxSize: 7, FitModel.Xynb(), seed: 1);
var fit = GaussFit.FitStack(boxes, FitModel.Xynb())[0];
Expect(Math.Abs(fit.X - 3.2) < 0.1, "a fit finds its spot");

var data = Smld.Create([new Emitter2D<float>(0.1f * fit.X, 0.1f * fit.Y, fit.Photons)], new IdealCamera(7, 7, 0.1));
SmldFile.Save(data, "consumer.hdf5");
Expect(SmldFile.Load("consumer.hdf5").Data.Count == 1, "a Picasso file keeps the localization");

static void Expect(bool holds, string claim) =>
    Console.WriteLine(holds ? $"ok: {claim}" : throw new Exception($"Not so: {claim}."));
