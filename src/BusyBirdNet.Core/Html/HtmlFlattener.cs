using System.Net;
using System.Text;
using AngleSharp.Html.Parser;
using AngleSharp.Html.Parser.Tokens;
using AngleSharp.Text;

namespace BusyBirdNet.Core.Html;

/// <summary>Reduces markup to its text, line breaks, links and images, none of which can nest.</summary>
internal static class HtmlFlattener
{
    public static string Flatten(string html)
    {
        var flat = new StringBuilder();

        // The name of the open element whose content is being dropped.
        string? dropping = null;
        using var source = new TextSource(html);
        foreach (var token in source.Tokenize(options: null))
        {
            if (dropping is not null)
            {
                if (token.Type == HtmlTokenType.EndTag && token.Name == dropping)
                {
                    dropping = null;
                }
            }
            else if (token.Type == HtmlTokenType.Character)
            {
                flat.Append(WebUtility.HtmlEncode(token.Data));
            }
            else if (token is HtmlTagToken { Type: HtmlTokenType.StartTag } tag)
            {
                var dropsContent = AllowList.DroppedWithContent.Contains(tag.Name) && !tag.IsSelfClosing;
                dropping = dropsContent ? tag.Name : null;
                AppendStartTag(tag, flat);
            }
            else if (token.Type == HtmlTokenType.EndTag && token.Name == "a")
            {
                flat.Append("</a>");
            }
        }

        return flat.ToString();
    }

    private static void AppendStartTag(HtmlTagToken tag, StringBuilder flat)
    {
        var isAtLineStart = flat.Length == 0 || flat[^1] == '\n';
        var markup = tag.Name switch
        {
            "a" => $"<a{FormatAttributes(tag, "href")}>",
            "img" => $"<img{FormatAttributes(tag, "src", "alt", "width", "height")}>",
            // Without these, neighbouring numbers would run into one.
            "sup" => "^",
            "mn" or "mi" or "td" or "th" when !isAtLineStart => " ",
            _ when BreaksLine(tag.Name) && !isAtLineStart => "<br>\n",
            _ => "",
        };
        flat.Append(markup);
    }

    private static bool BreaksLine(string name) =>
        name == "br" || AllowList.Blocks.Contains(name) || AllowList.Rows.Contains(name);

    private static string FormatAttributes(HtmlTagToken tag, params string[] names) =>
        string.Concat(names.Select(name => $" {name}=\"{WebUtility.HtmlEncode(tag.GetAttribute(name))}\""));
}
