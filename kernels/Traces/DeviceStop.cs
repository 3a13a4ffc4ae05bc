using ILGPU;

namespace NanoLoc.Gpu;

internal enum StopOperation
{
    Photons,
    Steps,
    Time,
    Std,
    Either,
    Both,
}

/// <summary>A limit on a count or on a real number, or else an operator on the two results before it.</summary>
internal readonly record struct StopTerm(long Count, float Limit, StopOperation Operation);

/// <summary>A built-in <see cref="Stop"/> in postfix order.</summary>
internal readonly struct DeviceStop(ArrayView<StopTerm> terms)
{
    /// <summary>The results in waiting are the bits of one integer.</summary>
    public const int MaxLimits = 32;

    public bool IsMet(in TraceState trace, float std)
    {
        var results = 0;
        for (var i = 0; i < terms.IntLength; i++)
        {
            var term = terms[i];
            if (term.Operation == StopOperation.Either)
                results = results >> 1 | (results & 1);
            else if (term.Operation == StopOperation.Both)
                results = results >> 1 & (results | ~1);
            else
                results = results << 1 | (IsMet(term, trace, std) ? 1 : 0);
        }

        return (results & 1) == 1;
    }

    private static bool IsMet(StopTerm term, in TraceState trace, float std) =>
        term.Operation == StopOperation.Photons ? trace.Photons >= term.Count
        : term.Operation == StopOperation.Steps ? trace.Steps >= term.Count
        : term.Operation == StopOperation.Time ? trace.Time.High >= term.Limit
        : std <= term.Limit;
}
