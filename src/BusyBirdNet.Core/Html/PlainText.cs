using System.Text;
using AngleSharp.Dom;

namespace BusyBirdNet.Core.Html;

/// <summary>The words of a sanitised tree, with a blank line between blocks and white space as a browser shows it.</summary>
internal sealed class PlainText
{
    private readonly StringBuilder text = new();
    private readonly List<Anchor> anchors = [];
    private int breaksOwed;
    private bool spaceOwed;

    public static (string Text, IReadOnlyList<Anchor> Anchors) Of(IElement root)
    {
        var writer = new PlainText();
        writer.Write(root, preformatted: false);
        var whole = writer.text.ToString();
        var lead = whole.Length - whole.AsSpan().TrimStart().Length;
        return (whole.Trim(), writer.anchors.ConvertAll(anchor => anchor with { Start = anchor.Start - lead, End = anchor.End - lead }));
    }

    private void Write(IElement element, bool preformatted)
    {
        var name = element.LocalName;
        var breaks = AllowList.Blocks.Contains(name) ? 2 : AllowList.Rows.Contains(name) ? 1 : 0;
        breaksOwed = name == "br" ? Math.Min(breaksOwed + 1, 2) : Math.Max(breaksOwed, breaks);
        spaceOwed |= name is "td" or "th";
        var start = text.Length;
        foreach (var node in element.ChildNodes)
        {
            if (node is IText words)
            {
                Write(words.Data, preformatted);
            }
            else if (node is IElement { LocalName: not ("rt" or "rp" or "audio" or "video") } child)
            {
                Write(child, preformatted || child.LocalName == "pre");
            }
        }

        breaksOwed = Math.Max(breaksOwed, breaks);
        if (name == "a" && element.GetAttribute("href") is { } address && text.ToString(start, text.Length - start) is var label && !string.IsNullOrWhiteSpace(label))
        {
            anchors.Add(new Anchor(address, text.Length - label.TrimStart().Length, start + label.TrimEnd().Length));
        }
    }

    private void Write(string words, bool preformatted)
    {
        foreach (var letter in preformatted && breaksOwed > 0 ? words.TrimStart('\n') : words)
        {
            if (!preformatted && letter is ' ' or '\t' or '\n' or '\r' or '\f' or '\u00A0')
            {
                spaceOwed = true;
                continue;
            }

            text.Append(breaksOwed > 0 ? '\n' : ' ', breaksOwed > 0 ? breaksOwed : spaceOwed ? 1 : 0).Append(letter);
            (breaksOwed, spaceOwed) = (0, false);
        }
    }
}
