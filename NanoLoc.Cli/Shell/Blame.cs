namespace NanoLoc.Cli;

internal static class Blame
{
    /// <summary>Runs work whose refusals do not know which file their input came from, and adds its name.</summary>
    public static T On<T>(string path, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (ArgumentException error) when (error.GetType() == typeof(ArgumentException))
        {
            throw new InvalidDataException($"{path}: {error.Message}", error);
        }
    }
}
