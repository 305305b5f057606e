using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Html;

namespace BusyBirdNet.Sources.Mail.Layout;

/// <summary>Turns plain text into paragraphs that wrap at any width, with its quotes and links.</summary>
internal static partial class PlainMail
{
    private const int MaxQuoteDepth = 8;
    private const string SignatureSeparator = "-- ";

    // Programs wrap between these columns. A shorter or longer line was ended by its writer.
    private const int MinWrapColumn = 60;
    private const int MaxWrapColumn = 80;

    /// <param name="isFlowed">A line that ends in a space goes on in the next, as RFC 3676 has it.</param>
    /// <param name="deletesSpace">That space is only a mark, and no part of the text.</param>
    public static string ToHtml(string text, bool isFlowed, bool deletesSpace)
    {
        var html = new StringBuilder();
        var paragraph = new StringBuilder();
        var previous = new Line(Depth: 0, "");
        foreach (var written in text.AsSpan().EnumerateLines())
        {
            var line = ReadLine(written, isFlowed);
            if (line.Depth != previous.Depth || line.IsBlank)
            {
                EndParagraph(paragraph, html);
                ChangeDepth(previous.Depth, line.Depth, html);
            }
            else if (paragraph.Length > 0)
            {
                var continues = isFlowed ? previous.IsFlowed : WasWrapped(previous.Text, line.Text);
                paragraph.Length -= continues && deletesSpace && isFlowed ? 1 : 0;
                paragraph.Append(Separator(continues, isFlowed));
            }

            paragraph.Append(line.IsBlank ? "" : line.Text);
            previous = line;
        }

        EndParagraph(paragraph, html);
        ChangeDepth(previous.Depth, 0, html);
        return html.ToString();
    }

    private static string Separator(bool continues, bool isFlowed)
    {
        if (!continues)
        {
            return "\n";
        }

        return isFlowed ? "" : " ";
    }

    private static Line ReadLine(ReadOnlySpan<char> written, bool isFlowed)
    {
        var depth = 0;
        while (written.StartsWith('>'))
        {
            depth++;
            written = !isFlowed && written.StartsWith("> >") ? written[2..] : written[1..];
        }

        var isStuffed = (isFlowed || depth > 0) && written.StartsWith(' ');
        written = isStuffed ? written[1..] : written;
        return new Line(Math.Min(depth, MaxQuoteDepth), (isFlowed ? written : written.TrimEnd()).ToString());
    }

    /// <summary>Whether the line ended only because the next word would not have fitted.</summary>
    private static bool WasWrapped(string line, string next)
    {
        var nextWordLength = next.Contains(' ') ? next.IndexOf(' ') : next.Length;
        var isFull = line.Length <= MaxWrapColumn && line.Length + nextWordLength >= MinWrapColumn;
        var isProse = line.Length >= MinWrapColumn * 2 / 3 && line.Contains(' ') && !Columns().IsMatch(line);
        return isFull && isProse && !StartOfItem().IsMatch(next);
    }

    private static void ChangeDepth(int from, int to, StringBuilder html) =>
        html.Insert(html.Length, to > from ? "<blockquote>" : "</blockquote>", Math.Abs(to - from));

    private static void EndParagraph(StringBuilder paragraph, StringBuilder html)
    {
        if (paragraph.Length == 0)
        {
            return;
        }

        var text = paragraph.ToString();
        paragraph.Clear();
        if (Rule().IsMatch(text))
        {
            html.Append("<hr>");
            return;
        }

        // Columns that are made of spaces line up only in a font of fixed width.
        var isTable = text.Split('\n').Count(Columns().IsMatch) > 1;
        var linked = WithLinks(isTable ? text : LongRule().Replace(text, rule => rule.Value[..20]));
        html.Append(
            isTable ? $"<pre>{linked}</pre>" : $"<p>{linked.Replace("\n", "<br>", StringComparison.Ordinal)}</p>"
        );
    }

    private static string WithLinks(string text)
    {
        var html = new StringBuilder();
        var copied = 0;
        foreach (var (start, end) in Links.AllInText(text))
        {
            HtmlEscaper.Anywhere.Append(html, text.AsSpan(copied..start));
            var address = HtmlEscaper.Anywhere.Escape(text[start..end]);
            html.Append(CultureInfo.InvariantCulture, $"<a href=\"{address}\">{address}</a>");
            copied = end;
        }

        HtmlEscaper.Anywhere.Append(html, text.AsSpan(copied));
        return html.ToString();
    }

    [GeneratedRegex(@"^(\s|[-*+•·]\s|[-=_*~#]{2}|[0-9]{1,3}[.)]\s|\[[0-9]{1,3}\]|\p{Lu}[\w-]{1,15}:\s)")]
    private static partial Regex StartOfItem();

    [GeneratedRegex(@"\S( {3,}|\t+)\S")]
    private static partial Regex Columns();

    [GeneratedRegex(@"\A[-=_*~]{4,}\z")]
    private static partial Regex Rule();

    [GeneratedRegex("[-=_*~]{21,}")]
    private static partial Regex LongRule();

    /// <param name="Depth">How many times it is quoted.</param>
    private readonly record struct Line(int Depth, string Text)
    {
        public bool IsBlank => string.IsNullOrWhiteSpace(Text);

        public bool IsFlowed => Text.EndsWith(' ') && Text != SignatureSeparator;
    }
}
