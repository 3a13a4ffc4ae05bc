namespace NanoLoc;

/// <summary>
/// One policy, and then another. The second sees only its own steps, with the belief from all of them; give it no centre,
/// and it starts on the estimate. For more than two, make the second a sequence too.
/// </summary>
/// <param name="first">The policy to start with.</param>
/// <param name="until">Ends the first policy, such as <c>h => h.Photons >= 20</c>. It is asked before each of its steps.</param>
/// <param name="second">The policy to go on with.</param>
public sealed class PolicySequence(IPolicy first, Func<History, bool> until, IPolicy second) : IPolicy
{
    /// <inheritdoc/>
    public string Name => $"{first.Name}, then {second.Name}";

    /// <inheritdoc/>
    public Design Next(History history)
    {
        // A condition on the belief cannot be asked again later, so the step of the change is kept.
        var change = history.Scratch<Change>(this);
        if (history.Steps == 0)
            change.Step = null;
        change.Step ??= until(history) ? history.Steps : null;
        return change.Step is { } step ? second.Next(history.Skip(step)) : first.Next(history);
    }

    private sealed class Change
    {
        public int? Step { get; set; }
    }
}
