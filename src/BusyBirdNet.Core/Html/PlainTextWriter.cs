using System.Buffers;
using System.Text;

namespace BusyBirdNet.Core.Html;

/// <summary>
/// Writes the words of a sanitised tree, with a blank line between blocks and white space as a browser shows it.
/// </summary>
internal sealed class PlainTextWriter
{
    private const int BreaksAroundRow = 1;
    private const int BreaksAroundBlock = 2;

    private static readonly SearchValues<char> Spaces = SearchValues.Create(" \t\n\r\f\u00A0");

    private readonly StringBuilder text = new();
    private readonly List<Anchor> anchors = [];

    // White space is written only when more text follows it, so that runs of it collapse.
    private int pendingBreaks;
    private bool pendingSpace;

    // The title of the latest image, by which its caption is known.
    private string? imageTitle;

    public static (string Text, IReadOnlyList<Anchor> Anchors) Write(Tag root)
    {
        var writer = new PlainTextWriter();
        writer.WriteElement(root, preformatted: false);

        var untrimmed = writer.text.ToString();
        var leadingSpace = untrimmed.Length - untrimmed.AsSpan().TrimStart().Length;
        var shiftedAnchors = writer.anchors.ConvertAll(anchor => new Anchor(
            anchor.Url,
            anchor.Start - leadingSpace,
            anchor.End - leadingSpace
        ));
        return (untrimmed.Trim(), shiftedAnchors);
    }

    private static int BreaksAround(string name)
    {
        if (AllowList.Blocks.Contains(name))
        {
            return BreaksAroundBlock;
        }

        return AllowList.Rows.Contains(name) ? BreaksAroundRow : 0;
    }

    // Ruby annotations and the fallback text of a player are not part of the words.
    private static bool IsSkipped(Tag tag) => tag.Name is "rt" or "rp" or "audio" or "video";

    private static bool IsFootnoteLink(Tag tag) => tag["href"]?.StartsWith('#') == true;

    private static string PartOfScript(object node) =>
        node switch
        {
            Tag { Name: "sup" } power => "^" + power.AllText(),
            Tag { Name: "math" } formula => MathText.Of(formula),
            Tag tag => tag.AllText(),
            _ => (string)node,
        };

    private static string? DescribeFootnoteNumber(Tag link)
    {
        var label = link.AllText().Trim();
        return label.Length > 0 && label.All(char.IsAsciiDigit) ? $"[{label}]" : null;
    }

    private void WriteElement(Tag element, bool preformatted)
    {
        var name = element.Name;
        if (FindStandIn(element) is { } standIn)
        {
            var ownBreaks = name == "math" && element["display"] == "block" ? BreaksAroundRow : 0;
            pendingBreaks = Math.Max(pendingBreaks, ownBreaks);
            WriteWords(standIn, preformatted: false);
            pendingBreaks = Math.Max(pendingBreaks, ownBreaks);
            return;
        }

        var isCaption = name == "small" && imageTitle is not null && element.AllText() == imageTitle;
        var breaks = isCaption ? BreaksAroundRow : BreaksAround(name);
        pendingBreaks = name == "br" ? Math.Min(pendingBreaks + 1, BreaksAroundBlock) : Math.Max(pendingBreaks, breaks);
        pendingSpace |= name is "td" or "th";

        var start = text.Length;
        foreach (var node in element.Children)
        {
            if (node is string words)
            {
                WriteWords(words, preformatted);
            }
            else if (node is Tag child && !IsSkipped(child))
            {
                WriteElement(child, preformatted || child.Name == "pre");
            }
        }

        pendingBreaks = Math.Max(pendingBreaks, breaks);
        imageTitle = name == "img" ? element["title"]?.Trim() : imageTitle;
        if (name == "a" && element["href"] is { } address && !IsFootnoteLink(element))
        {
            AddAnchor(address, start);
        }
    }

    /// <summary>The text for an element whose own would read wrongly without its layout; null for any other.</summary>
    private string? FindStandIn(Tag element) =>
        element.Name switch
        {
            "math" => MathText.Of(element),
            "img" when PictureAddress.IsFormula(element["src"]!) => element["alt"],
            "sup" or "sub" => DescribeScript(element),
            "a" when IsFootnoteLink(element) => DescribeFootnoteNumber(element),
            _ => null,
        };

    private string? DescribeScript(Tag script)
    {
        // A link that is raised refers to a note. It is set off from the word or number before it.
        if (script.Descendants().Exists(tag => tag.Name == "a"))
        {
            pendingSpace |= !script.ChildTags.Any(IsFootnoteLink) && text.Length > 0 && char.IsDigit(text[^1]);
            return null;
        }

        var content = string.Concat(script.Children.Select(PartOfScript)).Trim();
        var previous = text.Length == 0 || pendingSpace || pendingBreaks > 0 ? ' ' : text[^1];
        return MathText.OfScript(script, content, previous);
    }

    /// <summary>Notes a link over the text from <paramref name="start"/> on, less the white space around it.</summary>
    private void AddAnchor(string address, int start)
    {
        var label = text.ToString(start, text.Length - start);
        if (!string.IsNullOrWhiteSpace(label))
        {
            anchors.Add(new Anchor(address, text.Length - label.TrimStart().Length, start + label.TrimEnd().Length));
        }
    }

    private void WriteWords(ReadOnlySpan<char> words, bool preformatted)
    {
        if (preformatted)
        {
            Append(pendingBreaks > 0 ? words.TrimStart('\n') : words);
            return;
        }

        var space = words.IndexOfAny(Spaces);
        while (space >= 0)
        {
            Append(words[..space]);
            pendingSpace = true;
            words = words[(space + 1)..];
            space = words.IndexOfAny(Spaces);
        }

        Append(words);
    }

    private void Append(ReadOnlySpan<char> letters)
    {
        if (letters.IsEmpty)
        {
            return;
        }

        if (pendingBreaks > 0)
        {
            text.Append('\n', pendingBreaks);
        }
        else if (pendingSpace)
        {
            text.Append(' ');
        }

        text.Append(letters);
        pendingBreaks = 0;
        pendingSpace = false;
    }
}
