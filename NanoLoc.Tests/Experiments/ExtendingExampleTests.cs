using System.Globalization;
using System.Text.RegularExpressions;

namespace NanoLoc.Tests;

internal sealed partial class ExtendingExampleTests
{
    [Test]
    public void AUsersBeamPolicyMethodAndStopFindTheEmitter()
    {
        // The example is built with the tests, in the same configuration, and sees the public API alone.
        var outputFolder = Path.GetRelativePath(Path.Combine(Outside.RepositoryRoot, "NanoLoc.Tests"), AppContext.BaseDirectory);
        var example = Path.Combine(Outside.RepositoryRoot, "examples", "Extending", outputFolder, "Extending.dll");
        var output = Outside.Run(Outside.Program("dotnet"), example);
        var medians = Median().Matches(output)
            .Select(match => double.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture))
            .ToArray();
        Assert.That(output, Does.Contain("policy ClosingTriangle").And.Contains("method KalmanFilter"));
        Assert.That(medians, Has.Length.EqualTo(2).And.All.LessThan(3));
    }

    [GeneratedRegex(@"error ([\d.]+) median")]
    private static partial Regex Median();
}
