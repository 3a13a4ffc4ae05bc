namespace NanoLoc;

/// <summary>A sum that carries its rounding error along, so that the order of the terms does not show in the result.</summary>
internal record struct CompensatedSum(double High, double Low)
{
    public readonly double Value => High + Low;

    public void Add(double term)
    {
        var sum = High + term;
        var taken = sum - High;
        Low += High - (sum - taken) + (term - taken);
        High = sum;
    }

    public void Add(CompensatedSum other)
    {
        Add(other.High);
        Low += other.Low;
    }
}
