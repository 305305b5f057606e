using System.Net;
using System.Text;
using AngleSharp.Dom;
using AngleSharp.Html.Dom;
using AngleSharp.Html.Parser;
using AngleSharp.Html.Parser.Tokens;
using AngleSharp.Text;

namespace BusyBirdNet.Core.Html;

/// <summary>
/// Parses a fragment at a cost that follows its length. HTML's own rules look through every open element for each tag
/// and copy unclosed formatting into each paragraph, so markup that overdoes either is flattened instead.
/// </summary>
internal static class BoundedParser
{
    private const int MaxDepth = 120;
    private const int MaxCopies = 20_000;
    private const string Opening = "<!doctype html><body>";

    public static Tag Parse(string html) => Copy(Document(html).Body!, new Tag("body", null), 0);

    private static Tag Copy(INode from, Tag to, int depth)
    {
        foreach (var node in from.ChildNodes)
        {
            if (node is IText || (node is IElement && depth > MaxDepth))
            {
                to.AddText(node.TextContent);
            }
            else if (node is IElement element)
            {
                var tag = Copy(element, to.AddTag(element.LocalName), depth + 1);
                foreach (var attribute in element.Attributes)
                {
                    tag[attribute.Name] = attribute.Value;
                }
            }
        }

        return to;
    }

    private static IHtmlDocument Document(string html)
    {
        IElement? last = null;
        var (lastDepth, copies) = (0, 0);

        // An element is announced before it has a place, and copies are not announced, so look around the previous one.
        void Watch(IElement created, TextPosition position)
        {
            var depth = 0;
            for (var above = last; above is not null; above = above.ParentElement)
            {
                depth++;
            }

            for (var below = last?.LastElementChild; below is not null; below = below.LastElementChild)
            {
                copies++;
            }

            copies += Math.Max(0, depth - lastDepth - 1);
            (last, lastDepth) =
                depth > MaxDepth || copies > MaxCopies
                    ? throw new InsufficientExecutionStackException()
                    : (created, depth);
        }

        try
        {
            return new HtmlParser(new HtmlParserOptions { OnCreated = Watch }).ParseDocument(Opening + html);
        }
        catch (InsufficientExecutionStackException)
        {
            return new HtmlParser().ParseDocument(Opening + Flatten(html));
        }
    }

    /// <summary>Keeps the text, line breaks, links and images, none of which can nest.</summary>
    private static string Flatten(string html)
    {
        var flat = new StringBuilder();
        string? silent = null;
        using var source = new TextSource(html);
        foreach (var token in source.Tokenize(options: null))
        {
            if (silent is not null)
            {
                silent = token.Type == HtmlTokenType.EndTag && token.Name == silent ? null : silent;
            }
            else if (token.Type == HtmlTokenType.Character)
            {
                flat.Append(WebUtility.HtmlEncode(token.Data));
            }
            else if (token is HtmlTagToken { Type: HtmlTokenType.StartTag } tag)
            {
                silent = AllowList.Silent.Contains(tag.Name) && !tag.IsSelfClosing ? tag.Name : null;
                var breaks =
                    tag.Name == "br" || AllowList.Blocks.Contains(tag.Name) || AllowList.Rows.Contains(tag.Name);
                flat.Append(
                    tag.Name switch
                    {
                        "a" => $"<a{Attributes(tag, "href")}>",
                        "img" => $"<img{Attributes(tag, "src", "alt", "width", "height")}>",
                        _ => breaks && flat.Length > 0 && flat[^1] != '\n' ? "<br>\n" : "",
                    }
                );
            }
            else if (token is { Type: HtmlTokenType.EndTag, Name: "a" })
            {
                flat.Append("</a>");
            }
        }

        return flat.ToString();
    }

    private static string Attributes(HtmlTagToken tag, params string[] names) =>
        string.Concat(names.Select(name => $" {name}=\"{WebUtility.HtmlEncode(tag.GetAttribute(name))}\""));
}
