namespace NanoLoc.GaussMle;

/// <summary>The fit's formulas for one box at given parameters, in double precision.</summary>
internal abstract class SingleBox
{
    private readonly FitSettings settings;
    private readonly Memory m;

    private SingleBox(FitSettings settings)
    {
        this.settings = settings;
        var pixels = settings.Side * settings.Side;
        m = new Memory(new LaneDouble[Slot.Length(settings.Side)], new float[pixels], new float[pixels]);
    }

    /// <summary>The recorded photons, row by row.</summary>
    public Span<float> Pixels => m.Pixels;

    /// <summary>The read noise that <see cref="Set"/> found, row by row.</summary>
    public ReadOnlySpan<float> Variances => m.Variances;

    public static SingleBox Create(in FitSettings settings) => settings.Kind switch
    {
        FitKind.FixedWidth => new Of<FixedWidthModel<LaneDouble>>(settings),
        FitKind.FreeWidth => new Of<FreeWidthModel<LaneDouble>>(settings),
        FitKind.TwoWidths => new Of<TwoWidthsModel<LaneDouble>>(settings),
        _ => new Of<AstigmaticModel<LaneDouble>>(settings),
    };

    /// <summary>Takes a spot, and the read noise of one box of a batch.</summary>
    public SingleBox Set(SpotParameters spot, in FitBatch batch, int box)
    {
        var sigmaX = spot.SigmaX ?? settings.Sigma;
        var sigmaY = spot.SigmaY ?? sigmaX;
        if (!(double.IsFinite(spot.X + spot.Y + spot.Z + spot.Photons + spot.Background + sigmaX + sigmaY)
            && spot.Photons >= 0 && spot.Background >= 0 && sigmaX > 0 && sigmaY > 0))
        {
            throw new ArgumentException($"Spot {box} needs finite numbers, positive widths, and no negative photons or background.");
        }

        m.Slots[Slot.Estimate + Free.X] = spot.X;
        m.Slots[Slot.Estimate + Free.Y] = spot.Y;
        m.Slots[Slot.Estimate + Free.Photons] = spot.Photons;
        m.Slots[Slot.Estimate + Free.Background] = spot.Background;
        m.Slots[Slot.Estimate + Free.Shape] = settings.Kind == FitKind.Astigmatic ? spot.Z : sigmaX;
        m.Slots[Slot.Estimate + Free.Shape + 1] = sigmaY;
        SetProfiles();

        var side = settings.Side;
        m.Variances.AsSpan().Fill(settings.Variance);
        for (var y = 0; y < side && !batch.VarianceImage.IsEmpty; y++)
        {
            var first = (batch.Corners[2 * box + 1] + y) * batch.VarianceWidth + batch.Corners[2 * box];
            batch.VarianceImage.Slice(first, side).CopyTo(m.Variances.AsSpan(y * side));
        }

        return this;
    }

    /// <summary>The photons that a pixel expects.</summary>
    public double Expected(int x, int y) =>
        (m[Slot.Estimate + Free.Background] + m[Slot.Estimate + Free.Photons]
            * m[Slot.Profiles + x * Slot.PerPixel + Slot.Share] * m[Slot.ProfileY(settings.Side) + y * Slot.PerPixel + Slot.Share]).Value;

    public abstract SpotBound Bound();

    public abstract (double Value, double Ratio) LogLikelihood();

    protected abstract void SetProfiles();

    private readonly record struct Memory(LaneDouble[] Slots, float[] Pixels, float[] Variances) : IFitMemory<LaneDouble>
    {
        public LaneDouble this[int slot] { get => Slots[slot]; set => Slots[slot] = value; }

        public LaneDouble Pixel(int index) => Pixels[index];

        public LaneDouble Variance(int index) => Variances[index];
    }

    private sealed class Of<TModel>(FitSettings shared) : SingleBox(shared) where TModel : struct, IFitModel<LaneDouble>
    {
        public override SpotBound Bound()
        {
            if (FitKernel<LaneDouble, TModel, Memory>.Evaluate(settings, m).Value < 0)
                throw new ArgumentException("This spot has no bound: the box's pixels cannot tell its parameters apart.");
            FitKernel<LaneDouble, TModel, Memory>.RecordEstimate(settings, m);
            double Read(int field) => m[Slot.Record + field].Value;
            double Sd(int field) => Read(FitRecord.Sd + field);
            return new(Sd(FitRecord.X), Sd(FitRecord.Y), Read(FitRecord.SdZ), Sd(FitRecord.Photons), Sd(FitRecord.Background),
                Sd(FitRecord.SigmaX), Sd(FitRecord.SigmaY), Read(FitRecord.CovarianceXY));
        }

        public override (double Value, double Ratio) LogLikelihood()
        {
            BoxLikelihood<LaneDouble, TModel, Memory>.SetCounts(settings.Side, m);
            var ratio = BoxLikelihood<LaneDouble, TModel, Memory>.LogRatio(settings.Side, m).Value;
            return (ratio + BoxLikelihood<LaneDouble, TModel, Memory>.LogPerfect(settings.Side, m).Value, ratio);
        }

        protected override void SetProfiles() => BoxLikelihood<LaneDouble, TModel, Memory>.SetProfiles(settings, m);
    }
}
