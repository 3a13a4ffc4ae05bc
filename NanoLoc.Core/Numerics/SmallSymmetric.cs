using System.Runtime.CompilerServices;

namespace NanoLoc;

/// <summary>A positive semi-definite matrix of up to 6 by 6, such as an information or a covariance matrix.</summary>
internal struct SmallSymmetric
{
    public const int Size = 6;

    /// <summary>A pivot that has shrunk below this part of what it was is rounding error: its variable repeats others.</summary>
    private const double Negligible = 1e-9;

    private Entries entries;
    private Diagonal original;

    public readonly double this[int row, int column] => entries[row * Size + column];

    /// <summary>Adds <paramref name="weight"/> times the outer product of a vector with itself.</summary>
    public void AddOuter(ReadOnlySpan<double> vector, double weight)
    {
        for (var i = 0; i < vector.Length; i++)
        {
            for (var j = 0; j < vector.Length; j++)
                entries[i * Size + j] += weight * vector[i] * vector[j];
            original[i] += weight * vector[i] * vector[i];
        }
    }

    public void Add(in SmallSymmetric other, double weight)
    {
        for (var i = 0; i < Size * Size; i++)
            entries[i] += weight * other.entries[i];
        for (var i = 0; i < Size; i++)
            original[i] += weight * other.original[i];
    }

    /// <summary>Whether anything is left of a variable that the ones taken out do not explain.</summary>
    public readonly bool HasPivot(int variable) => this[variable, variable] > Negligible * original[variable];

    /// <summary>Takes a variable out: the rest becomes its Schur complement.</summary>
    public void Eliminate(int variable)
    {
        var inverse = HasPivot(variable) ? 1 / this[variable, variable] : 0;
        var before = this;
        for (var i = 0; i < Size; i++)
        {
            for (var j = 0; j < Size; j++)
            {
                entries[i * Size + j] = i == variable || j == variable
                    ? 0
                    : before[i, j] - before[i, variable] * before[variable, j] * inverse;
            }
        }
    }

    [InlineArray(Size * Size)]
    private struct Entries
    {
        private double first;
    }

    [InlineArray(Size)]
    private struct Diagonal
    {
        private double first;
    }
}
