using System.Buffers;
using System.Text;

namespace BusyBirdNet.Core.Html;

/// <summary>The words of a sanitised tree, with a blank line between blocks and white space as a browser shows it.</summary>
internal sealed class PlainText
{
    private static readonly SearchValues<char> Spaces = SearchValues.Create(" \t\n\r\f\u00A0");

    private readonly StringBuilder text = new();
    private readonly List<Anchor> anchors = [];
    private int breaksOwed;
    private bool spaceOwed;

    public static (string Text, IReadOnlyList<Anchor> Anchors) Of(Tag root)
    {
        var writer = new PlainText();
        writer.Write(root, preformatted: false);
        var whole = writer.text.ToString();
        var lead = whole.Length - whole.AsSpan().TrimStart().Length;
        return (
            whole.Trim(),
            writer.anchors.ConvertAll(anchor => anchor with { Start = anchor.Start - lead, End = anchor.End - lead })
        );
    }

    private void Write(Tag element, bool preformatted)
    {
        var name = element.Name;
        var breaks =
            AllowList.Blocks.Contains(name) ? 2
            : AllowList.Rows.Contains(name) ? 1
            : 0;
        breaksOwed = name == "br" ? Math.Min(breaksOwed + 1, 2) : Math.Max(breaksOwed, breaks);
        spaceOwed |= name is "td" or "th";
        var start = text.Length;
        foreach (var node in element.Children)
        {
            if (node is string words)
            {
                Write(words, preformatted);
            }
            else if (node is Tag { Name: not ("rt" or "rp" or "audio" or "video") } child)
            {
                Write(child, preformatted || child.Name == "pre");
            }
        }

        breaksOwed = Math.Max(breaksOwed, breaks);
        if (
            name == "a"
            && element["href"] is { } address
            && text.ToString(start, text.Length - start) is var label
            && !string.IsNullOrWhiteSpace(label)
        )
        {
            anchors.Add(new Anchor(address, text.Length - label.TrimStart().Length, start + label.TrimEnd().Length));
        }
    }

    private void Write(ReadOnlySpan<char> words, bool preformatted)
    {
        if (preformatted)
        {
            Append(breaksOwed > 0 ? words.TrimStart('\n') : words);
            return;
        }

        for (; words.IndexOfAny(Spaces) is >= 0 and var at; words = words[(at + 1)..])
        {
            Append(words[..at]);
            spaceOwed = true;
        }

        Append(words);
    }

    private void Append(ReadOnlySpan<char> letters)
    {
        if (!letters.IsEmpty)
        {
            text.Append(
                    breaksOwed > 1 ? "\n\n"
                    : breaksOwed > 0 ? "\n"
                    : spaceOwed ? " "
                    : ""
                )
                .Append(letters);
            (breaksOwed, spaceOwed) = (0, false);
        }
    }
}
