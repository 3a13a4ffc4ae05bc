using static System.FormattableString;

namespace NanoLoc;

/// <summary>The values that a grid takes along one axis, in rising order.</summary>
public sealed class Axis
{
    private const int MaxCount = 1_000_000;
    private readonly double[] values;

    private Axis(double[] values)
    {
        Require.Between(values.Length, 1, MaxCount, "The number of values on an axis");
        for (var i = 0; i < values.Length; i++)
        {
            Require.Finite(values[i], "A value on an axis");
            if (i > 0 && !(values[i] > values[i - 1]))
                throw new ArgumentException(Invariant($"An axis must rise, but {values[i]} follows {values[i - 1]}."));
        }

        this.values = values;
    }

    /// <summary>The number of values, from 1 to a million.</summary>
    public int Count => values.Length;

    internal double First => values[0];

    internal double Last => values[^1];

    /// <summary>The mean distance between neighbours, or 1 for a single value.</summary>
    internal double Spacing => Count > 1 ? (Last - First) / (Count - 1) : 1;

    internal ReadOnlySpan<double> Values => values;

    /// <summary>A value.</summary>
    public double this[int index] => values[index];

    /// <summary>Values from <paramref name="start"/> in steps of <paramref name="step"/>, up to and with <paramref name="stop"/>.</summary>
    public static Axis Range(double start, double step, double stop)
    {
        // The slack keeps the last value of 0:0.1:0.3, whose quotient rounds to just under 3.
        var steps = Math.Floor((Require.Finite(stop, "stop") - Require.Finite(start, "start")) / Require.Positive(step, "step") + 1e-9);
        if (steps < 0)
            throw new ArgumentException(Invariant($"The axis {start}:{step}:{stop} is empty, because it stops before it starts."));
        if (steps >= MaxCount)
            throw new ArgumentException(Invariant($"The axis {start}:{step}:{stop} has {steps + 1} values; the limit is {MaxCount}."));
        return new([.. Enumerable.Range(0, (int)steps + 1).Select(i => start + i * step)]);
    }

    /// <summary>The given values, which must rise.</summary>
    public static Axis Of(params IEnumerable<double> values) => new([.. values.Take(MaxCount + 1)]);

    /// <summary>The index of the value nearest to <paramref name="value"/>.</summary>
    internal int Nearest(double value)
    {
        var guess = (int)Math.Clamp((value - First) / Spacing + 0.5, 0, Count - 1);
        if ((guess == 0 || 2 * value >= values[guess - 1] + values[guess])
            && (guess == Count - 1 || 2 * value <= values[guess] + values[guess + 1]))
        {
            return guess;
        }

        var above = Array.BinarySearch(values, value);
        above = Math.Clamp(above < 0 ? ~above : above, 1, Count - 1);
        return 2 * value < values[above - 1] + values[above] ? above - 1 : above;
    }

    /// <summary>A uniform draw from the stretch of the axis that is nearest to value <paramref name="index"/>.</summary>
    internal double DrawNear(int index, ref Philox random)
    {
        var low = (values[Math.Max(index - 1, 0)] + values[index]) / 2;
        var high = (values[Math.Min(index + 1, Count - 1)] + values[index]) / 2;
        return low + random.NextDouble() * (high - low);
    }
}
