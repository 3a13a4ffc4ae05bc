namespace NanoLoc.Tests;

internal static class Refusals
{
    /// <summary>Asserts that the library refuses something as bad input, with these words in its message.</summary>
    public static void AssertRefused(Func<object?> attempt, string words) =>
        Assert.That(() => attempt(), Throws.TypeOf<ArgumentException>().With.Message.Contains(words));
}
