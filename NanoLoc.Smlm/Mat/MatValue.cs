namespace NanoLoc.Smlm;

/// <summary>A MATLAB array. Its elements are in MATLAB's order, with the first index varying fastest.</summary>
internal abstract record MatValue(int[] Dims)
{
    public static MatValue Empty { get; } = new MatNumbers([0, 0], Column.Of<double>([]));

    public int Count => Dims.Aggregate(1, (count, length) => count * length);

    public bool IsVector => Dims.Count(length => length != 1) <= 1;
}

internal sealed record MatNumbers(int[] Dims, Column Real, Column? Imaginary = null, bool IsLogical = false) : MatValue(Dims);

internal sealed record MatText(int[] Dims, string Characters) : MatValue(Dims)
{
    public const int MaxLength = 64 << 20;
}

internal sealed record MatCell(int[] Dims, MatValue[] Items) : MatValue(Dims);

/// <summary>A struct array, whose values are all the fields of its first element, then all of its second, and so on.</summary>
internal sealed record MatStruct(int[] Dims, string[] Fields, MatValue[] Values) : MatValue(Dims)
{
    /// <summary>A field of the first element, unless it is missing or empty.</summary>
    public MatValue? Find(string field) =>
        Array.IndexOf(Fields, field) is >= 0 and var index && index < Values.Length && Values[index].Count > 0
            ? Values[index]
            : null;
}

/// <summary>Stands where an array could not be decoded, so that its neighbours still can be.</summary>
internal sealed record MatUnreadable(string Reason) : MatValue([1, 1]);
