using System.Runtime.CompilerServices;

namespace NanoLoc;

/// <summary>A built-in beam: one profile, run in double precision for the simulator and on vectors for inference.</summary>
internal class ProfileBeam<TProfile>(string name, TProfile profile) : Beam where TProfile : struct, IBeamProfile
{
    public TProfile Profile => profile;

    public override string Name => name;

    public override double Intensity(Position offset, double fwhm) => Evaluate(profile, offset, fwhm);

    internal override void Illuminate(PointSet points, Position center, double fwhm, AlignedFloats intensity) =>
        Fill(profile, points, center, fwhm, intensity);

    protected static double Evaluate<TShape>(TShape shape, Position offset, double fwhm) where TShape : struct, IBeamProfile
    {
        var scaled = 1 / fwhm * offset;
        return shape.At<LaneDouble>(scaled.X, scaled.Y, scaled.Z).Value;
    }

    protected static void Fill<TShape>(TShape shape, PointSet points, Position center, double fwhm, AlignedFloats target)
        where TShape : struct, IBeamProfile
    {
        if (Simd.Use512)
            Fill<TShape, Lane512>(shape, points, center - points.Origin, fwhm, target);
        else
            Fill<TShape, LaneNative>(shape, points, center - points.Origin, fwhm, target);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Fill<TShape, T>(TShape shape, PointSet points, Position center, double fwhm, AlignedFloats target)
        where TShape : struct, IBeamProfile
        where T : struct, ILane<T>, IVectorLane<T>
    {
        T cx = T.From(center.X), cy = T.From(center.Y), cz = T.From(center.Z), scale = T.From(1 / fwhm);
        ref float x = ref points.X[0], y = ref points.Y[0], z = ref points.Z[0], result = ref target[0];
        for (nint i = 0, count = points.Count; i < count; i += T.Count)
        {
            T dx = (T.Load(in x, i) - cx) * scale, dy = (T.Load(in y, i) - cy) * scale, dz = (T.Load(in z, i) - cz) * scale;
            T.Store(shape.At(dx, dy, dz), ref result, i);
        }
    }
}
