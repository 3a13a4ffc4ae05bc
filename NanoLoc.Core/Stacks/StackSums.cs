using System.Runtime.InteropServices;

namespace NanoLoc;

/// <summary>All that a stack keeps of its traces' steps. Its size does not grow with the number of traces.</summary>
internal sealed class StackSums
{
    public CurveSums ByStep { get; } = new();

    public CurveSums ByPhotons { get; } = new();

    /// <summary>For every step, the squared errors of the traces that go on after it, and of those that end with it.</summary>
    public List<(CompensatedSum Running, CompensatedSum Ending)> SquaredErrors { get; } = [];

    /// <summary>Adds one trace, from step 0.</summary>
    public void Add(ReadOnlySpan<StepMetrics> steps, Position truth)
    {
        var squares = SquaresUpTo(steps.Length);
        var (counted, photons) = (default(ErrorSample), 0L);
        for (var step = 0; step < steps.Length; step++)
        {
            var sample = new ErrorSample(steps[step], truth);

            // By photons, a state holds from the step that reached a count until the count rises.
            if (step == 0 || steps[step].Photons > photons)
            {
                ByPhotons.Add(photons, steps[step].Photons, counted);
                (counted, photons) = (sample, steps[step].Photons);
            }

            if (step < steps.Length - 1)
            {
                ByStep.Add(step, step + 1, sample);
                squares[step].Running.Add(sample.Offset.LengthSquared);
            }
            else
            {
                ByStep.End(step, sample);
                ByPhotons.End(photons, sample);
                squares[step].Ending.Add(sample.Offset.LengthSquared);
            }
        }
    }

    public void Add(StackSums other)
    {
        ByStep.Add(other.ByStep);
        ByPhotons.Add(other.ByPhotons);
        var squares = SquaresUpTo(other.SquaredErrors.Count);
        for (var step = 0; step < other.SquaredErrors.Count; step++)
        {
            squares[step].Running.Add(other.SquaredErrors[step].Running);
            squares[step].Ending.Add(other.SquaredErrors[step].Ending);
        }
    }

    public double[] RmseByStep(int traces)
    {
        var ended = default(CompensatedSum);
        return [.. SquaredErrors.Select(step =>
        {
            ended.Add(step.Ending);
            return Math.Sqrt((ended.Value + step.Running.Value) / traces);
        })];
    }

    private Span<(CompensatedSum Running, CompensatedSum Ending)> SquaresUpTo(int count)
    {
        while (SquaredErrors.Count < count)
            SquaredErrors.Add(default);
        return CollectionsMarshal.AsSpan(SquaredErrors);
    }
}
