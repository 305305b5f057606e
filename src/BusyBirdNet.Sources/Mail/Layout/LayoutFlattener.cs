using System.Collections.Frozen;
using AngleSharp.Dom;
using AngleSharp.Html.Dom;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Html;

namespace BusyBirdNet.Sources.Mail.Layout;

/// <summary>
/// Rewrites a message's HTML as one column that fits any screen. The result is still to be sanitised.
/// </summary>
internal sealed class LayoutFlattener
{
    private const int MinHeadingPixels = 20;
    private const int MaxHeadingLetters = 150;
    private const int MaxEmphasisLetters = 400;
    private const int MinBoldWeight = 600;

    private static readonly FrozenSet<string> KeptBlocks = Set("h1 h2 h3 h4 h5 h6 ul ol li dl dt dd blockquote pre");
    private static readonly FrozenSet<string> TableParts = Set("caption thead tbody tfoot tr td th");
    private static readonly FrozenSet<string> KeptInlines = Set(
        "b strong i em u s strike del ins code tt kbd sub sup mark q cite ruby rt rp"
    );
    private static readonly FrozenSet<string> Frames = Set(
        "p div center table caption tr td th section article header footer main nav aside address "
            + "figure figcaption form fieldset details summary"
    );

    private readonly FlowWriter writer = new();
    private readonly VisibleContent visible;
    private readonly TableShapes tables;
    private readonly Func<string, string> referToImage;
    private readonly Uri? baseAddress;
    private readonly int maxLength;
    private bool isInDataTable;
    private bool isCut;

    private LayoutFlattener(IHtmlDocument document, IElement body, Func<string, string> referToImage, int maxLength)
    {
        visible = new VisibleContent(document, body);
        tables = new TableShapes(visible);
        baseAddress = Links.Resolve(document.QuerySelector("base[href]")?.GetAttribute("href"), baseAddress: null);
        this.referToImage = referToImage;
        this.maxLength = maxLength;
    }

    /// <param name="referToImage">Gives what to write in place of an image's address.</param>
    /// <exception cref="RefusedException">The markup would cost too much to read.</exception>
    public static (string Html, bool IsCut) Flatten(string html, Func<string, string> referToImage, int maxLength)
    {
        using var document = Parse(html);
        if (document.Body is not { } body)
        {
            return ("", false);
        }

        var flattener = new LayoutFlattener(document, body, referToImage, maxLength);
        flattener.CopyChildren(body);
        return (flattener.writer.Finish(), flattener.isCut);
    }

    private static IHtmlDocument Parse(string html)
    {
        try
        {
            return WebPage.Parse(html);
        }
        catch (RefusedException)
        {
            throw new RefusedException("Its HTML has too many elements, or is nested too deeply.");
        }
    }

    private static FrozenSet<string> Set(string names) => names.Split(' ').ToFrozenSet();

    private static string Attribute(string name, string? value) =>
        value is null ? "" : $" {name}=\"{HtmlEscaper.Anywhere.Escape(value)}\"";

    private static string Attributes(IElement element, params string[] names) =>
        string.Concat(names.Select(name => Attribute(name, element.GetAttribute(name))));

    private static string Pixels(string name, double? size) => size is null ? "" : $" {name}=\"{(int)size}\"";

    private void CopyChildren(IElement parent)
    {
        foreach (var node in parent.ChildNodes)
        {
            if (writer.Length > maxLength)
            {
                isCut = true;
                return;
            }

            if (node is IText text)
            {
                writer.AddText(text.Data);
            }
            else if (node is IElement element && visible.Includes(element))
            {
                Copy(element);
            }
        }
    }

    private void Copy(IElement element)
    {
        var name = element.LocalName;
        switch (name)
        {
            case "br":
                writer.BreakLine();
                break;
            case "hr":
                writer.AddRule();
                break;
            case "img":
                AddImage(MailImage.Of(element));
                break;
            case "table" when element is IHtmlTableElement table && tables.HoldsData(table):
                isInDataTable = true;
                CopyBlock(element);
                isInDataTable = false;
                break;
            case var _ when KeptBlocks.Contains(name) || (isInDataTable && TableParts.Contains(name)):
                CopyBlock(element);
                break;
            case "tr":
                CopyLayoutRow(element);
                break;
            case var _ when Frames.Contains(name) || InlineStyle.Of(element)["display"] == "block":
                writer.EndParagraph();
                CopyFormatted(element);
                writer.EndParagraph();
                break;
            default:
                CopyFormatted(element);
                break;
        }
    }

    private void CopyBlock(IElement block)
    {
        writer.OpenBlock(block.LocalName, Attributes(block, "colspan", "rowspan", "start", "dir"));
        if (block.LocalName is "td" or "th" && !visible[block.ParentElement!].IsEmpty)
        {
            writer.WriteBlocks();
        }

        CopyChildren(block);
        writer.CloseBlock();
    }

    private void CopyLayoutRow(IElement row)
    {
        var cells = tables.FilledCells(row);
        var keptOneLine = writer.KeepsOneLine;
        writer.EndParagraph();
        if (cells is [var first, var second] && tables.IsBullet(first) && visible[second].Letters > 0)
        {
            Copy(first);
            writer.JoinNext();
            Copy(second);
            return;
        }

        writer.KeepsOneLine |= tables.FitOneLine(cells);
        CopyChildren(row);
        writer.KeepsOneLine = keptOneLine;
        writer.EndParagraph();
    }

    private void CopyFormatted(IElement element)
    {
        var formats = FormatsOf(element).Distinct().Where(format => !writer.IsWithin(format.Name)).ToList();
        formats.ForEach(format => writer.OpenInline(format.Name, format.Attributes));
        CopyChildren(element);
        formats.ForEach(_ => writer.CloseInline());
    }

    /// <summary>The inline tags that stand for the element and for its style, which the sanitiser would drop.</summary>
    private IEnumerable<(string Name, string Attributes)> FormatsOf(IElement element)
    {
        if (element.LocalName == "a" && element.GetAttribute("href") is { } link)
        {
            yield return ("a", Attribute("href", Resolve(link)));
        }
        else if (KeptInlines.Contains(element.LocalName))
        {
            yield return (element.LocalName == "strong" ? "b" : element.LocalName, "");
        }

        // The style of a frame is mostly overruled further in.
        var extent = visible[element];
        if (extent.HasTable || extent.Letters is 0 or > MaxEmphasisLetters)
        {
            yield break;
        }

        var style = InlineStyle.Of(element);
        var isHeading = style.Number("font-size") >= MinHeadingPixels && extent.Letters <= MaxHeadingLetters;
        if (isHeading || style["font-weight"] == "bold" || style.Number("font-weight") >= MinBoldWeight)
        {
            yield return ("b", "");
        }

        if (style["font-style"] == "italic")
        {
            yield return ("i", "");
        }

        if (style["text-decoration"] == "line-through")
        {
            yield return ("s", "");
        }
    }

    private void AddImage(MailImage image)
    {
        var description = Attribute("alt", image.Description);
        var size = Pixels("width", image.Width) + Pixels("height", image.Height);
        writer.AddImage(description + size + Attribute("src", referToImage(Resolve(image.Address))), image.IsIcon);
    }

    private string Resolve(string link)
    {
        const int MaxBaseLength = 2_000;
        var hasBase = baseAddress?.OriginalString.Length <= MaxBaseLength;
        return (hasBase ? Links.Resolve(link, baseAddress)?.AbsoluteUri : null) ?? link;
    }
}
