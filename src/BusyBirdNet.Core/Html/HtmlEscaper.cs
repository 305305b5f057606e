using System.Buffers;
using System.Text;

namespace BusyBirdNet.Core.Html;

/// <summary>Writes text into markup, with the characters that could be taken for markup as entities.</summary>
public sealed class HtmlEscaper
{
    private const int LongestEntityLength = 6;

    private readonly SearchValues<char> escaped;

    private HtmlEscaper(string characters) => escaped = SearchValues.Create(characters);

    /// <summary>For text that may go between tags or into an attribute, in either kind of quotes.</summary>
    public static HtmlEscaper Anywhere { get; } = new("&<>\"'");

    // These two escape just what a browser does when it serialises. Their output is stored and compared, so a change
    // would make old statuses look edited.
    internal static HtmlEscaper ElementText { get; } = new("&<>\u00A0");

    internal static HtmlEscaper AttributeValue { get; } = new("&<>\u00A0\"");

    /// <summary>The escaped text, which is the same string if nothing in it needs escaping.</summary>
    public string Escape(string text)
    {
        if (!text.AsSpan().ContainsAny(escaped))
        {
            return text;
        }

        var html = new StringBuilder(text.Length + 16);
        Append(html, text);
        return html.ToString();
    }

    public void Append(StringBuilder html, ReadOnlySpan<char> text)
    {
        var index = text.IndexOfAny(escaped);
        while (index >= 0)
        {
            html.Append(text[..index]).Append(EntityFor(text[index]));
            text = text[(index + 1)..];
            index = text.IndexOfAny(escaped);
        }

        html.Append(text);
    }

    /// <summary>At least the length of the escaped text.</summary>
    internal long MaxLengthOf(ReadOnlySpan<char> text) =>
        text.Length + ((LongestEntityLength - 1L) * text.CountAny(escaped));

    private static string EntityFor(char character) =>
        character switch
        {
            '&' => "&amp;",
            '<' => "&lt;",
            '>' => "&gt;",
            '"' => "&quot;",
            '\'' => "&#39;",
            '\u00A0' => "&nbsp;",
            _ => throw new ArgumentOutOfRangeException(nameof(character)),
        };
}
