using System.Text;

namespace BusyBirdNet.Core.Html;

/// <summary>
/// Writes a tree as markup. Names are written as they are, so they must come from the <see cref="AllowList"/>.
/// </summary>
internal static class HtmlWriter
{
    public static void WriteChildren(Tag parent, StringBuilder html)
    {
        // A parser drops the line break that follows <pre>, so a real one needs another before it.
        if (parent.Name == "pre" && StartsWithLineBreak(parent))
        {
            html.Append('\n');
        }

        foreach (var child in parent.Children)
        {
            if (child is Tag tag)
            {
                WriteTag(tag, html);
            }
            else
            {
                HtmlEscaper.ElementText.Append(html, (string)child);
            }
        }
    }

    private static bool StartsWithLineBreak(Tag tag) =>
        tag.Children.Count > 0 && tag.Children[0] is string text && text.StartsWith('\n');

    private static void WriteTag(Tag tag, StringBuilder html)
    {
        html.Append('<').Append(tag.Name);
        foreach (var (name, value) in tag.Attributes)
        {
            html.Append(' ').Append(name).Append("=\"");
            HtmlEscaper.AttributeValue.Append(html, value);
            html.Append('"');
        }

        html.Append('>');
        if (!AllowList.Voids.Contains(tag.Name))
        {
            WriteChildren(tag, html);
            html.Append("</").Append(tag.Name).Append('>');
        }
    }
}
