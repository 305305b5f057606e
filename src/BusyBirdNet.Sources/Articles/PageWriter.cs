using System.Net;
using System.Text;
using AngleSharp.Dom;

namespace BusyBirdNet.Sources.Articles;

/// <summary>Writes what is kept of a tree as markup, which still has to be sanitised.</summary>
internal static class PageWriter
{
    public static string Write(PageNode body)
    {
        var html = new StringBuilder();
        WriteChildren(body, html);
        return html.ToString();
    }

    private static void WriteChildren(PageNode parent, StringBuilder html)
    {
        foreach (var node in parent.Kept)
        {
            if (node.Name == PageNode.TextName)
            {
                html.Append(parent.Name == "script" ? node.OwnText : WebUtility.HtmlEncode(node.OwnText));
            }
            else if (IsMereLayout(node))
            {
                WriteChildren(node, html);
            }
            else if (!IsEmptyBlock(node))
            {
                WriteElement(node, html);
            }
        }
    }

    /// <summary>A footnote's link needs the id of its target, and a passage its language and direction.</summary>
    private static bool IsMereLayout(PageNode node) =>
        node is { IsParagraph: false, Name: "div" or "section" or "article" or "main" or "body" or "header" or "form" }
        && (node["id"] ?? node["lang"] ?? node["dir"]) is null;

    private static bool IsEmptyBlock(PageNode node) =>
        node is { IsBlock: true, Length: 0, Pictures: 0, Name: not ("hr" or "td" or "th") };

    private static void WriteElement(PageNode node, StringBuilder html)
    {
        html.Append('<').Append(node.Name);
        foreach (var attribute in node.Element?.Attributes ?? Enumerable.Empty<IAttr>())
        {
            html.Append(' ').Append(attribute.Name).Append("=\"");
            html.Append(WebUtility.HtmlEncode(attribute.Value)).Append('"');
        }

        // The sanitiser makes a link of a frame, and would spell its address out.
        if (node.Name == "iframe" && node["title"] is null)
        {
            html.Append(" title=\"Play\"");
        }

        html.Append('>');
        if (node.Name != "br")
        {
            WriteChildren(node, html);
            html.Append("</").Append(node.Name).Append('>');
        }
    }
}
