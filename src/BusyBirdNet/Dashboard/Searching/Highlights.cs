using System.Text.RegularExpressions;
using AngleSharp.Dom;
using AngleSharp.Html.Parser;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Dashboard.Searching;

/// <summary>Marks a query's words and patterns in a rendered card, matching them as the search does.</summary>
internal static class Highlights
{
    private const string TextPartsSelector = ".bb-title, .bb-excerpt, .bb-plain, .bb-html, .bb-row-text";
    private const int MaxMatchesPerPattern = 100;

    public static string Mark(string card, Query? query)
    {
        if (query is null)
        {
            return card;
        }

        var terms = TextTerms(query).ToList();
        if (terms.Count == 0)
        {
            return card;
        }

        using var document = new HtmlParser().ParseDocument($"<ol>{card}</ol>");
        var textParts = document.QuerySelectorAll(TextPartsSelector);
        var textNodes = textParts.SelectMany(part => part.Descendants<IText>()).Distinct().ToList();
        foreach (var node in textNodes)
        {
            MarkMatches(document, node, terms);
        }

        return document.Body!.FirstElementChild!.InnerHtml;
    }

    /// <summary>The phrases and patterns that the query looks for. Those that it excludes are left out.</summary>
    private static IEnumerable<Query> TextTerms(Query query) =>
        query switch
        {
            AllOf all => all.Parts.SelectMany(TextTerms),
            AnyOf any => any.Parts.SelectMany(TextTerms),
            Phrase or InflectedWord or Pattern => [query],
            _ => [],
        };

    /// <summary>Replaces a text node by the same text, with each match in a <c>mark</c> element.</summary>
    private static void MarkMatches(IDocument document, IText node, List<Query> terms)
    {
        var text = node.Data;
        var matches = new List<(int Start, int End)>();
        AddPhraseMatches(matches, text, terms);
        AddPatternMatches(matches, text, terms);
        matches.Sort();

        var pieces = new List<INode>();
        var position = 0;
        foreach (var (start, end) in matches)
        {
            var overlapsPrevious = start < position;
            if (overlapsPrevious)
            {
                continue;
            }

            var mark = document.CreateElement("mark");
            mark.TextContent = text[start..end];
            pieces.Add(document.CreateTextNode(text[position..start]));
            pieces.Add(mark);
            position = end;
        }

        pieces.Add(document.CreateTextNode(text[position..]));
        node.Replace([.. pieces]);
    }

    private static void AddPhraseMatches(List<(int Start, int End)> matches, string text, List<Query> terms)
    {
        var words = Folding.Words(text);
        foreach (var inflected in terms.OfType<InflectedWord>())
        {
            var forms = words.Where(word => inflected.Forms.Includes(word.Folded));
            matches.AddRange(forms.Select(word => (word.Start, word.End)));
        }

        foreach (var phrase in terms.OfType<Phrase>())
        {
            var phraseWords = phrase.Words.Split(' ', StringSplitOptions.RemoveEmptyEntries);
            for (var first = 0; first + phraseWords.Length <= words.Count; first++)
            {
                if (IsPhraseAt(words, first, phraseWords))
                {
                    var last = first + phraseWords.Length - 1;
                    matches.Add((words[first].Start, words[last].End));
                }
            }
        }
    }

    private static bool IsPhraseAt(List<Word> words, int first, string[] phraseWords)
    {
        for (var i = 0; i < phraseWords.Length; i++)
        {
            if (words[first + i].Folded != phraseWords[i])
            {
                return false;
            }
        }

        return true;
    }

    private static void AddPatternMatches(List<(int Start, int End)> matches, string text, List<Query> terms)
    {
        // Folding usually keeps the length, and only then are positions in the folded text valid in the original.
        var folded = Folding.Fold(text);
        var searched = folded.Length == text.Length ? folded : text;
        try
        {
            foreach (var pattern in terms.OfType<Pattern>())
            {
                var found = pattern.Regex.Matches(searched).Take(MaxMatchesPerPattern).Where(match => match.Length > 0);
                matches.AddRange(found.Select(match => (match.Index, match.Index + match.Length)));
            }
        }
        catch (RegexMatchTimeoutException)
        {
            // The card is shown without the remaining matches.
        }
    }
}
