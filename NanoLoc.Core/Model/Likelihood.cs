using System.Runtime.CompilerServices;

namespace NanoLoc;

/// <summary>
/// The log-likelihood of one measurement, <c>n ln(rate at the photons) - t (mean rate)</c>, less a constant.
/// Rates are taken relative to n / t, which gives <c>n (ln x - (x - 1))</c>: small near its maximum, so that
/// single precision holds for a million photons in one step.
/// </summary>
internal readonly struct Likelihood
{
    /// <summary>Intensities below 1e-30 count as 1e-30, which is harmless while they expect far less than a photon.</summary>
    public const float MaxExpected = 1e24f;

    private const float SmallestRate = 1e-37f;
    private readonly float photons;
    private readonly float weight;

    public Likelihood(float photons, float dwell)
    {
        this.photons = photons;
        weight = dwell > 0 ? MathF.Max(photons, 1f) : 0f;
        RateScale = dwell > 0 ? dwell / weight : 1f;
    }

    /// <summary>The factor that makes a rate relative.</summary>
    public float RateScale { get; }

    public static ArgumentException TooLongDwell() =>
        new("A dwell expects over 1e24 photons at the beam's peak. Is the emitter far outside the beam?");

    /// <summary>The photon rate of the model, with <paramref name="gain"/> for alpha times power.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Rate<T>(T gain, T intensity, T noise) where T : struct, ILane<T> => T.MulAdd(gain, intensity, noise);

    /// <param name="hitRate">The relative rate where the beam was at the photons.</param>
    /// <param name="meanRate">The relative rate over the dwell. It differs only in a circular scan.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Log<T>(T hitRate, T meanRate) where T : struct, ILane<T> =>
        T.MulAdd(photons, T.Log(T.Max(hitRate, SmallestRate)), LogOfWaiting(meanRate));

    /// <summary>The term of the dwell, which is all there is without photons.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T LogOfWaiting<T>(T meanRate) where T : struct, ILane<T> => weight * (1f - meanRate);
}
