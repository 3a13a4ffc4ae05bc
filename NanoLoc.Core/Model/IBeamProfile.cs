namespace NanoLoc;

/// <summary>An intensity as a formula for any lane. Offsets from the beam's centre are in units of the fwhm.</summary>
internal interface IBeamProfile
{
    T At<T>(T x, T y, T z) where T : struct, ILane<T>;
}
