using System.CommandLine;
using System.Globalization;

namespace NanoLoc.Cli;

/// <summary>An option that takes a real number. The parser's own allows thousands separators, and would read 1,3 as 13.</summary>
internal sealed class NumberOption : Option<double?>
{
    public NumberOption(string name, string value, string description) : base(name)
    {
        (HelpName, Description) = (value, description);
        CustomParser = result =>
        {
            var number = TryParse(result.Tokens[0].Value);
            if (number is null)
                result.AddError($"{name} is '{result.Tokens[0].Value}', but must be a number with a decimal point.");
            return number;
        };
    }

    public static double? TryParse(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : null;
}
