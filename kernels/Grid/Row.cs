namespace NanoLoc.Gpu;

/// <summary>A point in nm from the middle of the grid, where a float keeps the most digits.</summary>
internal readonly record struct Point(float X, float Y, float Z)
{
    public float Length => MathF.Sqrt(X * X + Y * Y + Z * Z);

    public static Point operator +(Point a, Point b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Point operator -(Point a, Point b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Point operator *(float factor, Point a) => new(factor * a.X, factor * a.Y, factor * a.Z);

    public static Point OnCircle(float radius, float angle) => new(radius * MathF.Cos(angle), radius * MathF.Sin(angle), 0f);
}

/// <summary>A <see cref="Measurement"/> on a device.</summary>
internal struct Row
{
    /// <summary>The index of the beam in the <see cref="DeviceBeams"/>.</summary>
    public int Beam;

    public int Photons;
    public Point Center;
    public float Fwhm, Power, Radius, Angle, Dwell;

    /// <summary>From the centre to where the beam was at the photons.</summary>
    public readonly Point ToBeam => Point.OnCircle(Radius, Angle);
}
