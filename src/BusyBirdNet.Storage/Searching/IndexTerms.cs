using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Text;
using Lucene.Net.Index;
using Lucene.Net.Search;
using LuceneQuery = Lucene.Net.Search.Query;
using Query = BusyBirdNet.Core.Queries.Query;

namespace BusyBirdNet.Storage.Searching;

/// <summary>The terms that a status is indexed by, and those that a query needs. Order is left to the check that follows a search.</summary>
internal static class IndexTerms
{
    /// <summary>Raise it when terms or folding change, and the index is rebuilt.</summary>
    public const string Version = "2";

    public const string Field = "term";

    private const int LongestTerm = 100;
    private const int MostClauses = 500;
    private const int NeighbourhoodSize = 1_024;

    public static void AddAll(StatusFacts status, List<ReadOnlyMemory<char>> terms)
    {
        AddWords(status.Words, terms);
        terms.AddRange(
            status
                .Terms.Append(Neighbourhood(status.Entry.Sequence / NeighbourhoodSize))
                .Select(term => Clip(term.AsMemory()))
        );
    }

    /// <summary>A query that every match satisfies, or null if the index cannot narrow it.</summary>
    public static LuceneQuery? Narrow(Query query) =>
        query switch
        {
            Facet facet => Needing(facet.Term),
            Phrase phrase => Join(
                AddWords(phrase.Words, []).Select(word => word.ToString()).Distinct().Select(Needing),
                Occur.MUST
            ),
            AllOf all => Join(all.Parts.Select(Narrow).OfType<LuceneQuery>(), Occur.MUST),
            AnyOf any
                when any.Parts.Select(Narrow).ToList() is { Count: <= MostClauses } parts && !parts.Contains(null) =>
                Join(parts!, Occur.SHOULD),
            _ => null,
        };

    /// <summary>The query, kept to statuses that arrived near these, so that a common word costs no more in a large store.</summary>
    public static LuceneQuery Near(LuceneQuery query, IEnumerable<long> sequences) =>
        sequences.Select(sequence => sequence / NeighbourhoodSize).ToHashSet() is { Count: > 0 and <= MostClauses } near
            ? Join([query, Join(near.Select(number => Needing(Neighbourhood(number))), Occur.SHOULD)!], Occur.MUST)!
            : query;

    private static string Neighbourhood(long number) => $"near:{number}";

    private static TermQuery Needing(string term) => new(new Term(Field, Clip(term.AsMemory()).ToString()));

    private static ReadOnlyMemory<char> Clip(ReadOnlyMemory<char> term) =>
        term.Length <= LongestTerm
            ? term
            : term[..(LongestTerm - (char.IsHighSurrogate(term.Span[LongestTerm - 1]) ? 1 : 0))];

    private static LuceneQuery? Join(IEnumerable<LuceneQuery> parts, Occur occur)
    {
        var joined = new BooleanQuery();
        foreach (var part in parts.Take(MostClauses))
        {
            joined.Add(part, occur);
        }

        return joined.Clauses switch
        {
            [] => null,
            [var only] => only.Query,
            _ => joined,
        };
    }

    // Single characters of Chinese or Japanese narrow little, so neighbours are indexed as pairs too.
    private static List<ReadOnlyMemory<char>> AddWords(string words, List<ReadOnlyMemory<char>> terms)
    {
        var before = ReadOnlyMemory<char>.Empty;
        foreach (var place in words.AsSpan().Split(' '))
        {
            if (words.AsMemory(place) is { IsEmpty: false } word)
            {
                terms.Add(Clip(word));
                var unspaced = Folding.IsUnspaced(word.Span[0]);
                if (unspaced && !before.IsEmpty)
                {
                    terms.Add(Clip(string.Concat(before.Span, word.Span).AsMemory()));
                }

                before = unspaced ? word : default;
            }
        }

        return terms;
    }
}
