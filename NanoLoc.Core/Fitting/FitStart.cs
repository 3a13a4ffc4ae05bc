using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace NanoLoc;

/// <summary>Turns away boxes that cannot be fitted, and guesses the others' parameters from their brightest 3x3 pixels.</summary>
internal static class FitStart<T, TModel, TMemory>
    where T : struct, ILane<T>
    where TModel : struct, IFitModel<T>
    where TMemory : struct, IFitMemory<T>
{
    /// <summary>Fills the carried slots. The counts and profiles serve as work space.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Guess(in FitSettings settings, TMemory m)
    {
        var side = settings.Side;
        var mean = Survey(settings, m, out var darkest, out var quietest);
        var total = Project(side, m, mean, quietest);
        var brightest = FindPeak(side, m, out var peakX, out var peakY);

        // The brightest pixels and the whole box hold different shares of the spot and of the background.
        var area = 9f / (side * side);
        var photons = (brightest - total * area) * (1f / (ShareOfPeak(settings.Sigma * settings.Sigma) - area));
        var background = side < 5 || settings.Sigma > 0.27f * side ? 0.5f * darkest : (total - photons) * (1f / (side * side));
        background = T.Max(background, T.Max(0.5f * darkest, 0.02f * mean));
        photons = T.Max(total - background * (float)(side * side), 1f);
        m[Slot.Estimate + Free.Background] = background;
        m[Slot.Estimate + Free.Photons] = photons;

        var sigmaX = Center(settings, m, Slot.Profiles, Free.X, peakX);
        var sigmaY = Center(settings, m, Slot.ProfileY(side), Free.Y, peakY);
        m[Slot.Estimate + Free.Shape] = TModel.Start(settings, sigmaX, sigmaY);
        m[Slot.Estimate + Free.Shape + 1] = TModel.Count == 6 ? TModel.Start(settings, sigmaY, sigmaX) : 0f;
        for (var slot = Slot.LastStep; slot <= Slot.Iterations; slot++)
            m[slot] = 0f;
    }

    /// <summary>The share of a spot with this sigma² in its brightest 3x3 pixels, roughly.</summary>
    private static float ShareOfPeak(float variance) => 1f / (1f + 0.72f * variance * variance / (variance + 0.9f));

    /// <summary>Sets <see cref="Slot.End"/>, and returns the mean pixel.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static T Survey(in FitSettings settings, TMemory m, out T darkest, out T quietest)
    {
        var pixels = settings.Side * settings.Side;
        T sum = 0f, most = float.MinValue, least = float.MaxValue, variance = float.MaxValue;
        for (var index = 0; index < pixels; index++)
        {
            var pixel = m.Pixel(index);
            sum += pixel;
            most = T.Max(most, pixel);
            least = T.Min(least, pixel);
            variance = T.Min(variance, m.Variance(index));
        }

        var end = T.IfLess(least, most, (float)FitEnd.Running, (float)FitEnd.NoSpot);
        end = T.IfLess(sum, 0f, (float)FitEnd.NegativeCounts, end);
        end = T.IfLess(most, settings.Saturation, end, (float)FitEnd.Saturated);
        m[Slot.End] = T.IfLess(T.Abs(sum), float.PositiveInfinity, end, (float)FitEnd.NotFinite);
        darkest = least;
        quietest = variance;
        return sum * (1f / pixels);
    }

    /// <summary>Copies the box with its hot pixels set to the mean, sums its columns and rows, and returns its total.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static T Project(int side, TMemory m, T mean, T quietest)
    {
        var hot = T.MulAdd(mean + quietest, 4f, 4f);
        var (profileY, counts) = (Slot.ProfileY(side), Slot.Counts(side));
        T total = 0f;
        for (int row = profileY, index = 0; row < counts; row += Slot.PerPixel)
        {
            T sum = 0f;
            for (var column = Slot.Profiles; column < profileY; column += Slot.PerPixel, index++)
            {
                var pixel = T.IfLess(m.Variance(index), hot, m.Pixel(index), mean);
                m[counts + index] = pixel;
                m[column] = row == profileY ? pixel : m[column] + pixel;
                sum += pixel;
            }

            m[row] = sum;
            total += sum;
        }

        return total;
    }

    /// <summary>The largest sum of 3x3 pixels, and their centre.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static T FindPeak(int side, TMemory m, out T peakX, out T peakY)
    {
        T brightest = float.MinValue, bestX = 0f, bestY = 0f, y = 1.5f;
        for (int row = 0, top = Slot.Counts(side); row < side - 2; row++, top += side)
        {
            var before = brightest;
            var left = m[top] + m[top + side] + m[top + 2 * side];
            var middle = m[top + 1] + m[top + 1 + side] + m[top + 1 + 2 * side];
            T x = 1.5f;
            for (var slot = top + 2; slot < top + side; slot++)
            {
                var right = m[slot] + m[slot + side] + m[slot + 2 * side];
                var sum = left + middle + right;
                bestX = T.IfLess(brightest, sum, x, bestX);
                brightest = T.Max(brightest, sum);
                left = middle;
                middle = right;
                x += 1f;
            }

            bestY = T.IfLess(before, brightest, y, bestY);
            y += 1f;
        }

        peakX = bestX;
        peakY = bestY;
        return brightest;
    }

    /// <summary>Sets a coordinate to the centroid of the sums near the peak, and returns their width.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static T Center(in FitSettings settings, TMemory m, int sums, int axis, T peak)
    {
        var level = m[Slot.Estimate + Free.Background] * (float)settings.Side;
        T reach = 2f * settings.Sigma + 1f;
        T mass = 1e-3f, first = 0f, second = 0f;
        var offset = 0.5f - peak;
        for (var i = 0; i < settings.Side; i++)
        {
            var signal = T.IfLess(T.Abs(offset), reach, T.Max(m[sums + i * Slot.PerPixel] - level, 0f), 0f);
            mass += signal;
            first = T.MulAdd(signal, offset, first);
            second = T.MulAdd(signal * offset, offset, second);
            offset += 1f;
        }

        var shift = first / mass;
        m[Slot.Estimate + axis] = peak + shift;
        return TModel.Count == 4 ? 0f : T.Sqrt(T.Max(second / mass - shift * shift, 0.25f * settings.Sigma * settings.Sigma));
    }
}
