using System.Text;
using BusyBirdNet.Core.Html;

namespace BusyBirdNet.Sources.Mail.Layout;

/// <summary>
/// Writes content as one column of paragraphs. A tag is written only once something goes into it, so nothing empty is
/// left, and a link around a whole table is repeated in each of its paragraphs.
/// </summary>
internal sealed class FlowWriter
{
    private readonly StringBuilder html = new();
    private readonly List<OpenTag> blocks = [];
    private readonly List<OpenTag> inlines = [];
    private Spacing pending;
    private bool isInLine;
    private bool isInParagraph;
    private bool hasOnlyIcons;
    private bool joinsNext;
    private bool endsInRule = true;

    private enum Spacing
    {
        None,
        Space,
        LineBreak,
        Paragraph,
    }

    public int Length => html.Length;

    /// <summary>While it is set, the end of a paragraph is only a space.</summary>
    public bool KeepsOneLine { get; set; }

    public bool IsWithin(string name) =>
        inlines.Exists(tag => tag.Name == name) || blocks.Exists(tag => tag.Name == name);

    public void OpenBlock(string name, string attributes = "")
    {
        EndLine();
        blocks.Add(new OpenTag(name, attributes));
    }

    /// <summary>Writes the open blocks although they may stay empty, as a table's cell has to be.</summary>
    public void WriteBlocks() => blocks.ForEach(WriteStart);

    public void CloseBlock()
    {
        EndLine();
        CloseLast(blocks);
    }

    public void OpenInline(string name, string attributes = "") => inlines.Add(new OpenTag(name, attributes));

    public void CloseInline() => CloseLast(inlines);

    public void EndParagraph() => Widen(KeepsOneLine || joinsNext ? Spacing.Space : Spacing.Paragraph);

    public void BreakLine() => Widen(pending == Spacing.LineBreak ? Spacing.Paragraph : Spacing.LineBreak);

    /// <summary>Whatever comes next goes on in this line.</summary>
    public void JoinNext()
    {
        pending = Spacing.Space;
        joinsNext = true;
    }

    public void AddRule()
    {
        if (!endsInRule && blocks.Count == 0)
        {
            EndLine();
            html.Append("<hr>");
            endsInRule = true;
        }
    }

    public void AddText(string text)
    {
        if (IsWithin("pre"))
        {
            BeginContent(isIcon: false);
            HtmlEscaper.Anywhere.Append(html, text);
            return;
        }

        foreach (var range in text.AsSpan().SplitAny(" \t\r\n\f"))
        {
            var word = text.AsSpan(range);
            var isBlank = !word.ContainsAnyExcept(VisibleContent.Blanks);
            if (range.Start.Value > 0 || word.StartsWith('\u00A0'))
            {
                Widen(Spacing.Space);
            }

            if (isBlank)
            {
                continue;
            }

            BeginContent(isIcon: false);
            HtmlEscaper.Anywhere.Append(html, word.Trim('\u00A0'));
            pending = word.EndsWith('\u00A0') ? Spacing.Space : Spacing.None;
        }
    }

    public void AddImage(string attributes, bool isIcon)
    {
        BeginContent(isIcon);
        html.Append("<img").Append(attributes).Append('>');
    }

    public string Finish()
    {
        EndLine();
        return html.ToString();
    }

    private void Widen(Spacing spacing) => pending = spacing > pending ? spacing : pending;

    private void BeginContent(bool isIcon)
    {
        // Each of a row of icons often has a table of its own.
        var continuesIcons = isIcon && hasOnlyIcons && pending > Spacing.Space;
        pending = continuesIcons ? Spacing.Space : pending;
        if (pending == Spacing.Paragraph && isInParagraph)
        {
            EndLine();
        }

        if (isInLine)
        {
            html.Append(MarkupOf(pending));
        }
        else
        {
            BeginLine();
        }

        inlines.ForEach(WriteStart);
        hasOnlyIcons &= isIcon;
        pending = Spacing.None;
        joinsNext = false;
        endsInRule = false;
    }

    private static string MarkupOf(Spacing spacing) =>
        spacing switch
        {
            Spacing.None => "",
            Spacing.Space => " ",
            _ => "<br>",
        };

    private void BeginLine()
    {
        WriteBlocks();
        isInParagraph = blocks is [] or [.., { Name: "blockquote" }];
        html.Append(isInParagraph ? "<p>" : "");
        isInLine = true;
        hasOnlyIcons = true;
    }

    private void EndLine()
    {
        for (var index = inlines.Count - 1; index >= 0; index--)
        {
            WriteEnd(inlines[index]);
        }

        html.Append(isInParagraph ? "</p>" : "");
        isInParagraph = false;
        isInLine = false;
    }

    private void CloseLast(List<OpenTag> tags)
    {
        WriteEnd(tags[^1]);
        tags.RemoveAt(tags.Count - 1);
    }

    private void WriteStart(OpenTag tag)
    {
        if (!tag.IsWritten)
        {
            html.Append('<').Append(tag.Name).Append(tag.Attributes).Append('>');
            tag.IsWritten = true;
        }
    }

    private void WriteEnd(OpenTag tag)
    {
        if (tag.IsWritten)
        {
            html.Append("</").Append(tag.Name).Append('>');
            tag.IsWritten = false;
        }
    }

    private sealed record OpenTag(string Name, string Attributes)
    {
        public bool IsWritten { get; set; }
    }
}
