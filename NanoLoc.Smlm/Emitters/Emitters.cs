using System.Numerics;

namespace NanoLoc.Smlm;

/// <summary>What every emitter has. Positions are in µm from the camera's top-left corner.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public interface IEmitter<T> where T : IFloatingPointIeee754<T>
{
    /// <summary>The position along a row, in µm.</summary>
    T X { get; }

    /// <summary>The position down a column, in µm.</summary>
    T Y { get; }

    /// <summary>The number of photons.</summary>
    T Photons { get; }
}

/// <summary>An emitter in a plane, such as the truth of a simulation.</summary>
/// <param name="X">In µm.</param>
/// <param name="Y">In µm.</param>
/// <param name="Photons">The number of photons.</param>
public readonly record struct Emitter2D<T>(T X, T Y, T Photons) : IEmitter<T> where T : IFloatingPointIeee754<T>;

/// <summary>An emitter in a volume, such as the truth of a simulation.</summary>
/// <param name="X">In µm.</param>
/// <param name="Y">In µm.</param>
/// <param name="Z">In µm.</param>
/// <param name="Photons">The number of photons.</param>
public readonly record struct Emitter3D<T>(T X, T Y, T Z, T Photons) : IEmitter<T> where T : IFloatingPointIeee754<T>;

/// <summary>A fitted emitter in a plane, with the standard deviation of each estimate.</summary>
/// <param name="X">In µm.</param>
/// <param name="Y">In µm.</param>
/// <param name="Photons">The number of photons.</param>
/// <param name="Background">In photons per pixel.</param>
/// <param name="SdX">In µm.</param>
/// <param name="SdY">In µm.</param>
/// <param name="SdPhotons">In photons.</param>
/// <param name="SdBackground">In photons per pixel.</param>
/// <param name="Frame">The frame within its dataset, from 1.</param>
/// <param name="Dataset">The acquisition, from 1.</param>
/// <param name="TrackId">Links localizations across frames; 0 is unlinked.</param>
/// <param name="Id">Identifies the localization; 0 is none.</param>
public readonly record struct Emitter2DFit<T>(
    T X, T Y, T Photons, T Background, T SdX, T SdY, T SdPhotons, T SdBackground,
    int Frame = 1, int Dataset = 1, int TrackId = 0, int Id = 0) : IEmitter<T> where T : IFloatingPointIeee754<T>;

/// <summary>A fitted emitter in a volume, with the standard deviation of each estimate.</summary>
/// <param name="X">In µm.</param>
/// <param name="Y">In µm.</param>
/// <param name="Z">In µm.</param>
/// <param name="Photons">The number of photons.</param>
/// <param name="Background">In photons per pixel.</param>
/// <param name="SdX">In µm.</param>
/// <param name="SdY">In µm.</param>
/// <param name="SdZ">In µm.</param>
/// <param name="SdPhotons">In photons.</param>
/// <param name="SdBackground">In photons per pixel.</param>
/// <param name="Frame">The frame within its dataset, from 1.</param>
/// <param name="Dataset">The acquisition, from 1.</param>
/// <param name="TrackId">Links localizations across frames; 0 is unlinked.</param>
/// <param name="Id">Identifies the localization; 0 is none.</param>
public readonly record struct Emitter3DFit<T>(
    T X, T Y, T Z, T Photons, T Background, T SdX, T SdY, T SdZ, T SdPhotons, T SdBackground,
    int Frame = 1, int Dataset = 1, int TrackId = 0, int Id = 0) : IEmitter<T> where T : IFloatingPointIeee754<T>;
