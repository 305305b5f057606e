using System.Buffers;
using System.Text;

namespace BusyBirdNet.Core.Html;

/// <summary>Writes a tree as markup. Names go out as they are, so they must come from the <see cref="AllowList"/>.</summary>
internal static class HtmlWriter
{
    private static readonly SearchValues<char> InText = SearchValues.Create("&<>\u00A0");
    private static readonly SearchValues<char> InValue = SearchValues.Create("&<>\u00A0\"");

    public static StringBuilder WriteChildren(Tag parent, StringBuilder html)
    {
        // A parser drops the line break that follows <pre>.
        html.Append(parent is { Name: "pre", Children: [string and ['\n', ..], ..] } ? "\n" : "");
        foreach (var child in parent.Children)
        {
            if (child is not Tag tag)
            {
                Escape((string)child, InText, html);
                continue;
            }

            html.Append('<').Append(tag.Name);
            foreach (var (name, value) in tag.Attributes)
            {
                Escape(value, InValue, html.Append(' ').Append(name).Append("=\"")).Append('"');
            }

            html.Append('>');
            if (!AllowList.Voids.Contains(tag.Name))
            {
                WriteChildren(tag, html).Append("</").Append(tag.Name).Append('>');
            }
        }

        return html;
    }

    private static StringBuilder Escape(ReadOnlySpan<char> text, SearchValues<char> special, StringBuilder html)
    {
        for (; text.IndexOfAny(special) is >= 0 and var at; text = text[(at + 1)..])
        {
            html.Append(text[..at])
                .Append(
                    text[at] switch
                    {
                        '&' => "&amp;",
                        '<' => "&lt;",
                        '>' => "&gt;",
                        '"' => "&quot;",
                        _ => "&nbsp;",
                    }
                );
        }

        return html.Append(text);
    }
}
