namespace NanoLoc.Gpu;

/// <summary>
/// Turns a device's records into a <see cref="SimulatedTrace"/>, in the same memory for one trace after another.
/// </summary>
/// <param name="batch">The batch.</param>
/// <param name="plan">The plan that the device followed.</param>
/// <param name="isWhole">Whether to make designs and observations too. A stack's sums need only the metrics.</param>
internal sealed class TraceBuilder(TraceBatch batch, TracePlan plan, bool isWhole)
{
    private readonly SimulatedTrace trace = new(batch.Experiment.Policy, batch.Experiment.Method, batch.Seed);

    /// <summary>The trace, or else the error with which the CPU would have ended it.</summary>
    public SimulatedTrace Build(
        in TraceState state, Param truth, DeviceBelief belief, ReadOnlySpan<StepRecord> steps, ReadOnlySpan<RowRecord> rows)
    {
        belief.Moments = steps[0].Moments;
        trace.Begin(state.Index, truth, belief);
        foreach (ref readonly var step in steps[1..])
        {
            var (dwell, sbr) = (plan.Designs[step.Aim.Design].Until.Dwell is > 0 and var exact ? exact : step.Dwell, 0.0);
            var totals = (trace.Photons + step.Photons, trace.Time + dwell);
            if (isWhole)
            {
                var design = plan.DesignOf(step.Aim);
                AddObservation(design, dwell, rows[..step.Rows]);
                rows = rows[step.Rows..];
                sbr = PhotonSampler.SignalToBackground(design, truth);
                trace.Log.Totals[trace.Log.Steps] = totals;
            }
            else
            {
                trace.Log.Totals.Add(totals);
            }

            belief.Moments = step.Moments;
            trace.Record(trace.BackgroundPhotons + step.Background, sbr);
        }

        return state.End switch
        {
            TraceEnd.Stopped => trace,
            TraceEnd.NeverStops => throw batch.Experiment.NeverStops(trace),
            TraceEnd.Dark => throw PhotonSampler.Dark(truth),
            TraceEnd.TooManyPhotons => throw PhotonSampler.TooManyPhotons(state.Expected),
            TraceEnd.TooLongDwell => throw Likelihood.TooLongDwell(),
            _ => throw StepLog.TooManyRows(),
        };
    }

    private void AddObservation(in Design design, double dwell, ReadOnlySpan<RowRecord> rows)
    {
        var shares = design.TotalShare();
        for (var k = 0; k < rows.Length; k++)
        {
            trace.Log.AddRow(design.Radius > 0
                ? PhotonSampler.Row(design[0], rows[k].Dwell, rows[k].Photons, design.Radius, rows[k].Angle)
                : PhotonSampler.Row(design[k], dwell * design[k].Share / shares, rows[k].Photons));
        }

        trace.Log.EndStep(design);
    }
}
