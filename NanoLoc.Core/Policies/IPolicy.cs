namespace NanoLoc;

/// <summary>
/// A rule for where and how to measure next. One policy serves many traces at once, so it keeps no state of a trace:
/// all that it needs is in the history.
/// </summary>
public interface IPolicy
{
    /// <summary>The name in a trace's summary.</summary>
    string Name => GetType().Name;

    /// <summary>The design of the next step.</summary>
    Design Next(History history);
}
