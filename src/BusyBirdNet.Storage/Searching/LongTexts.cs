using Lucene.Net.Index;
using Lucene.Net.Search;

namespace BusyBirdNet.Storage.Searching;

/// <summary>
/// Indexes a text of any length in bounded memory. A text with too many different words is not indexed by them, but is
/// a candidate of every search, so it is still found by any word.
/// </summary>
internal static class LongTexts
{
    private const string UnindexedTerm = "text:unindexed";
    private const int PartLength = 200_000;
    private const int MaxDistinctTerms = 150_000;

    /// <param name="words">Folded words, each between spaces.</param>
    /// <param name="addTerms">Adds the terms of some such words to a list.</param>
    public static void AddTerms(
        string words,
        List<ReadOnlyMemory<char>> terms,
        Action<string, List<ReadOnlyMemory<char>>> addTerms
    )
    {
        if (words.Length <= PartLength)
        {
            addTerms(words, terms);
            return;
        }

        var distinct = new HashSet<string>();
        var lookup = distinct.GetAlternateLookup<ReadOnlySpan<char>>();
        var termsOfPart = new List<ReadOnlyMemory<char>>();
        foreach (var part in Split(words))
        {
            termsOfPart.Clear();
            addTerms(part, termsOfPart);
            foreach (var term in termsOfPart)
            {
                lookup.Add(term.Span);
            }

            if (distinct.Count > MaxDistinctTerms)
            {
                terms.Add(UnindexedTerm.AsMemory());
                return;
            }
        }

        terms.AddRange(distinct.Select(term => term.AsMemory()));
    }

    public static Query OrUnindexed(Query query) =>
        new BooleanQuery
        {
            { query, Occur.SHOULD },
            { new TermQuery(new Term(IndexTerms.Field, UnindexedTerm)), Occur.SHOULD },
        };

    /// <summary>Each part starts with the last word of the one before, as two neighbours may make a term.</summary>
    private static IEnumerable<string> Split(string words)
    {
        var start = 0;
        var end = 0;
        while (end < words.Length - 1)
        {
            end = words.IndexOf(' ', Math.Min(end + PartLength, words.Length - 1));
            yield return words[start..(end + 1)];
            start = words.LastIndexOf(' ', end - 1);
        }
    }
}
