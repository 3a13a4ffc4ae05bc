namespace NanoLoc.Gpu;

/// <summary>How a trace stands. Past <see cref="Stopped"/> are the errors that the CPU throws.</summary>
internal enum TraceEnd
{
    Running,
    Stopped,
    NeverStops,
    Dark,
    TooManyPhotons,
    TooLongDwell,
    TooManyRows,
}

/// <summary>A sum of two floats that keeps its digits over millions of terms.</summary>
internal readonly record struct LongSum(float High, float Low)
{
    public static LongSum operator +(LongSum sum, float term)
    {
        var carried = term + sum.Low;
        var high = sum.High + carried;
        return new(high, carried - (high - sum.High));
    }
}

/// <summary>All of a trace that lasts from launch to launch, but for its belief.</summary>
internal struct TraceState
{
    public long Index, Photons;
    public StepState Step;
    public Point Emitter;
    public Rates Truth;
    public LongSum Time;
    public int Steps, Rows;
    public TraceEnd End;

    /// <summary>The photons expected in a dwell that ended the trace with an error.</summary>
    public float Expected;

    /// <summary>How many records the last launch wrote.</summary>
    public int StepsWritten, RowsWritten;
}

/// <summary>A step in progress. A launch may end after any of its rows.</summary>
internal struct StepState
{
    public Philox Random;
    public Aim Aim;
    public int Rows, Photons, Background;

    /// <summary>The time of the step so far. Alternating exposures have all of theirs from the first row on.</summary>
    public LongSum Dwell;

    /// <summary>A scan's time and candidates since its last photon.</summary>
    public LongSum Waited;

    public int Misses;

    /// <summary>The sum of the unit vectors at a scan's photons.</summary>
    public Point Directions;
}

/// <summary>What comes back of each step. Step 0 has its moments alone.</summary>
internal struct StepRecord
{
    public Moments Moments;
    public Aim Aim;
    public int Rows, Photons, Background;
    public float Dwell;
}

/// <summary>What comes back of each row, where whole traces are wanted.</summary>
internal readonly record struct RowRecord(int Photons, float Angle, float Dwell);
