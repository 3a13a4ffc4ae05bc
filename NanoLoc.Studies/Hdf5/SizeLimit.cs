namespace NanoLoc.Studies;

internal static class SizeLimit
{
    /// <summary>
    /// .NET reports a write past the largest file that is allowed as a bad argument. It is a full disk to the user.
    /// </summary>
    public static void Guard(string path, Action write)
    {
        try
        {
            write();
        }
        catch (ArgumentOutOfRangeException error) when (error.ParamName == "value")
        {
            throw new IOException($"{path}: the file is larger than its file system or the user's limit allows.", error);
        }
    }
}
