using System.Text;
using AngleSharp.Dom;
using BusyBirdNet.Sources.Parsing;

namespace BusyBirdNet.Sources.Pages;

/// <summary>Collects the start of what a part of a page shows, at a cost that does not grow with its size.</summary>
internal sealed class ShownText
{
    private const int MaxLength = 2000;

    // Indentation and empty elements add nothing to the text, but take time to pass.
    private const int MaxCharactersPassed = 20_000;

    private readonly StringBuilder text = new();
    private readonly INode? without;
    private int passed;

    private ShownText(INode? without) => this.without = without;

    private bool IsFull => text.Length >= MaxLength || passed >= MaxCharactersPassed;

    /// <summary>On one line. Null if the node shows no text.</summary>
    public static string? Of(INode node, INode? without = null)
    {
        var shown = new ShownText(without);
        shown.Append(node);
        return FeedText.Line(shown.text.ToString());
    }

    private void Append(INode node)
    {
        passed++;
        if (node == without)
        {
            return;
        }

        if (node is IText words)
        {
            Append(words.Data);
        }
        else if (node is IElement { LocalName: not ("script" or "style" or "svg" or "template") } element)
        {
            var gap = element.LocalName is "a" or "b" or "i" or "em" or "strong" or "code" or "span" ? "" : " ";
            Append(gap);
            foreach (var child in element.ChildNodes.TakeWhile(_ => !IsFull))
            {
                Append(child);
            }

            Append(gap);
        }
    }

    private void Append(string words)
    {
        foreach (var character in words.TakeWhile(_ => !IsFull))
        {
            passed++;
            if (!char.IsWhiteSpace(character))
            {
                text.Append(character);
            }
            else if (text.Length > 0 && text[^1] != ' ')
            {
                text.Append(' ');
            }
        }
    }
}
