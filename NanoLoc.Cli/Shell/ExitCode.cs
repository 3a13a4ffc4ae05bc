namespace NanoLoc.Cli;

internal static class ExitCode
{
    public const int Success = 0;

    /// <summary>The command ran, and what it checked or waited for went wrong.</summary>
    public const int Failure = 1;

    public const int BadInput = 2;

    /// <summary>128 plus SIGINT, as shells report it.</summary>
    public const int Interrupted = 130;
}
