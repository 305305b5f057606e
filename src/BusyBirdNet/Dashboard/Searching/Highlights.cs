using System.Text.RegularExpressions;
using AngleSharp.Dom;
using AngleSharp.Html.Parser;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Dashboard.Searching;

/// <summary>Marks in a rendered card what a query asked for, by the same words that found it.</summary>
internal static class Highlights
{
    public static string Mark(string card, Query? query)
    {
        if (query is null || Sought(query).ToList() is not [_, ..] sought)
        {
            return card;
        }

        using var document = new HtmlParser().ParseDocument($"<ol>{card}</ol>");
        foreach (
            var node in document
                .QuerySelectorAll(".bb-title, .bb-excerpt, .bb-plain, .bb-html")
                .SelectMany(part => part.Descendants<IText>())
                .Distinct()
                .ToList()
        )
        {
            var (text, done, pieces) = (node.Data, 0, new List<INode>());
            foreach (var (start, end) in Places(text, sought).Order().Where(place => place.Start >= done))
            {
                var mark = document.CreateElement("mark");
                mark.TextContent = text[start..end];
                pieces.AddRange([document.CreateTextNode(text[done..start]), mark]);
                done = end;
            }

            node.Replace([.. pieces, document.CreateTextNode(text[done..])]);
        }

        return document.Body!.FirstElementChild!.InnerHtml;
    }

    private static IEnumerable<Query> Sought(Query query) =>
        query switch
        {
            AllOf all => all.Parts.SelectMany(Sought),
            AnyOf any => any.Parts.SelectMany(Sought),
            Phrase or Pattern => [query],
            _ => [],
        };

    private static List<(int Start, int End)> Places(string text, List<Query> sought)
    {
        var words = Folding.Words(text);
        var places = new List<(int, int)>();
        foreach (
            var phrase in sought
                .OfType<Phrase>()
                .Select(phrase => phrase.Words.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        )
        {
            places.AddRange(
                Enumerable
                    .Range(0, Math.Max(0, words.Count - phrase.Length + 1))
                    .Where(first => phrase.Index().All(word => words[first + word.Index].Folded == word.Item))
                    .Select(first => (words[first].Start, words[first + phrase.Length - 1].End))
            );
        }

        // Folding usually keeps the length, and then its places are the text's too.
        var folded = Folding.Fold(text) is var candidate && candidate.Length == text.Length ? candidate : text;
        try
        {
            places.AddRange(
                sought
                    .OfType<Pattern>()
                    .SelectMany(pattern => pattern.Regex.Matches(folded).Take(100))
                    .Where(match => match.Length > 0)
                    .Select(match => (match.Index, match.Index + match.Length))
            );
        }
        catch (RegexMatchTimeoutException)
        {
            // The card is shown without them.
        }

        return places;
    }
}
