namespace NanoLoc.Common;

/// <summary>A value that a notebook shows as HTML. Its type also needs the <see cref="TypeFormatterSourceAttribute"/>.</summary>
internal interface IHtmlView
{
    string ToHtml();
}

/// <summary>
/// Has a notebook show an <see cref="IHtmlView"/>. .NET Interactive finds this class and its members by their names alone,
/// so nothing here refers to it, and nothing here may be renamed.
/// </summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Struct)]
internal sealed class TypeFormatterSourceAttribute : Attribute
{
    private const string HtmlType = "text/html", TextType = "text/plain";

    public Type FormatterSourceType { get; } = typeof(Source);

    public string[] PreferredMimeTypes { get; } = [HtmlType, TextType];

    internal sealed class Source
    {
        private readonly Formatter[] formatters = [new(HtmlType), new(TextType)];

        public IEnumerable<object> CreateTypeFormatters() => formatters;
    }

    internal sealed record Formatter(string MimeType)
    {
        public bool Format(object value, TextWriter writer)
        {
            writer.Write(MimeType == HtmlType ? ((IHtmlView)value).ToHtml() : value.ToString());
            return true;
        }
    }
}
