namespace NanoLoc.Studies;

/// <summary>Finds the valid name that a user most likely meant.</summary>
internal static class Spelling
{
    public static string Suggest(string written, IReadOnlyList<string> names) =>
        $"Did you mean '{names.MinBy(name => Distance(written, name))}'? Valid here: {string.Join(", ", names)}.";

    /// <summary>The fewest insertions, deletions, changes and swaps of neighbours between two words, in any case.</summary>
    public static int Distance(string written, string name)
    {
        var word = written[..Math.Min(written.Length, 64)].ToLowerInvariant();
        var edits = new int[word.Length + 1, name.Length + 1];
        for (var i = 0; i <= word.Length; i++)
        {
            for (var j = 0; j <= name.Length; j++)
            {
                if (i == 0 || j == 0)
                {
                    edits[i, j] = i + j;
                    continue;
                }

                var byChange = edits[i - 1, j - 1] + (word[i - 1] == name[j - 1] ? 0 : 1);
                edits[i, j] = Math.Min(Math.Min(edits[i - 1, j], edits[i, j - 1]) + 1, byChange);
                if (i > 1 && j > 1 && word[i - 1] == name[j - 2] && word[i - 2] == name[j - 1])
                    edits[i, j] = Math.Min(edits[i, j], edits[i - 2, j - 2] + 1);
            }
        }

        return edits[word.Length, name.Length];
    }
}
