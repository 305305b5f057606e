using System.Buffers.Text;
using System.Text;
using BusyBirdNet.Sources.Parsing;

namespace BusyBirdNet.Sources.Feeds;

/// <summary>The content of a title or a body, read as Atom's <c>type</c> and <c>mode</c> attributes say.</summary>
/// <param name="Type"><c>text</c>, <c>html</c>, something else, or null if the element does not say.</param>
internal readonly record struct TypedText(string Content, string? Type)
{
    public bool IsPlainText => Type == "text";

    public bool IsHtml => Type == "html";

    /// <summary>The type is a MIME type of something other than text, such as a picture.</summary>
    public bool IsOtherMedia =>
        Type is not null && Type.Contains('/') && !Type.StartsWith("text/", StringComparison.Ordinal);

    public static TypedText Read(Element element)
    {
        var type = element.Attribute("type")?.ToLowerInvariant();
        var mode = element.Attribute("mode");
        var declaresXhtml = type?.Contains("xhtml", StringComparison.Ordinal) == true && mode is null or "xml";
        var isXhtml = declaresXhtml && element.Children.Count > 0;

        // The div around XHTML content is only a wrapper.
        var isWrapped = isXhtml && element.Children.Count == 1 && IsDiv(element.Children[0]);
        var content = (isWrapped ? element.Children[0] : element).Content(isXhtml);
        if (mode == "base64" && Base64.IsValid(content))
        {
            content = Encoding.UTF8.GetString(Convert.FromBase64String(content));
        }

        return new TypedText(content, NormaliseType(type));
    }

    private static bool IsDiv(Element element) =>
        element.Name == "div" || element.Name.EndsWith(":div", StringComparison.Ordinal);

    private static string? NormaliseType(string? type) =>
        type switch
        {
            "text/plain" or "plain" => "text",
            not null when type.Contains("html", StringComparison.Ordinal) => "html",
            _ => type,
        };
}
