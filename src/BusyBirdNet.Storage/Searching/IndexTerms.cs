using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Text;
using Lucene.Net.Index;
using Lucene.Net.Search;
using LuceneQuery = Lucene.Net.Search.Query;
using Query = BusyBirdNet.Core.Queries.Query;

namespace BusyBirdNet.Storage.Searching;

/// <summary>
/// The terms that a status is indexed by, and those that a query needs. The order of words is left to the check that
/// follows a search.
/// </summary>
internal static class IndexTerms
{
    /// <summary>Raise this when terms or folding change, and the index is rebuilt.</summary>
    public const string Version = "3";

    public const string Field = "term";

    private const int MaxTermLength = 100;
    private const int MaxClauses = 500;

    // Each status also has a term for the range of this many sequence numbers in which it arrived.
    private const int ArrivalRangeSize = 1_024;

    public static void AddAll(StatusFacts status, List<ReadOnlyMemory<char>> terms)
    {
        LongTexts.AddTerms(status.Words, terms, AddWords);
        foreach (var facetTerm in status.Terms)
        {
            terms.Add(Truncate(facetTerm.AsMemory()));
        }

        terms.Add(ArrivalRangeTerm(status.Entry.Sequence / ArrivalRangeSize).AsMemory());
    }

    /// <summary>A Lucene query that every match satisfies, or null if the index cannot narrow the search.</summary>
    public static LuceneQuery? Translate(Query query) =>
        query switch
        {
            Facet facet => ToTermQuery(facet.Term),
            Phrase phrase => TranslatePhrase(phrase),
            InflectedWord word => new WordFormsQuery(word.Forms),
            AllOf all => Combine(all.Parts.Select(Translate).OfType<LuceneQuery>(), Occur.MUST),
            AnyOf any => TranslateAlternatives(any),
            _ => null,
        };

    /// <summary>
    /// Keeps the query to statuses that arrived near these, so that a common word costs no more in a large store.
    /// </summary>
    public static LuceneQuery LimitToNear(LuceneQuery query, IEnumerable<long> sequences)
    {
        var ranges = sequences.Select(sequence => sequence / ArrivalRangeSize).ToHashSet();
        if (ranges.Count is 0 or > MaxClauses)
        {
            return query;
        }

        var inAnyRange = Combine(ranges.Select(ArrivalRangeTerm).Select(ToTermQuery), Occur.SHOULD)!;
        return Combine([query, inAnyRange], Occur.MUST)!;
    }

    private static LuceneQuery? TranslatePhrase(Phrase phrase)
    {
        var terms = new List<ReadOnlyMemory<char>>();
        AddWords(phrase.Words, terms);
        return Combine(terms.Select(term => term.ToString()).Distinct().Select(ToTermQuery), Occur.MUST);
    }

    private static LuceneQuery? TranslateAlternatives(AnyOf any)
    {
        // Leaving out an alternative would lose its matches.
        var parts = any.Parts.Select(Translate).ToList();
        var canKeepAll = parts.Count <= MaxClauses && !parts.Contains(null);
        return canKeepAll ? Combine(parts!, Occur.SHOULD) : null;
    }

    private static string ArrivalRangeTerm(long range) => $"near:{range}";

    private static TermQuery ToTermQuery(string term) => new(new Term(Field, Truncate(term.AsMemory()).ToString()));

    private static ReadOnlyMemory<char> Truncate(ReadOnlyMemory<char> term)
    {
        if (term.Length <= MaxTermLength)
        {
            return term;
        }

        var wouldSplitPair = char.IsHighSurrogate(term.Span[MaxTermLength - 1]);
        return wouldSplitPair ? term[..(MaxTermLength - 1)] : term[..MaxTermLength];
    }

    /// <summary>Joins up to <see cref="MaxClauses"/> of the parts. Null if there is none.</summary>
    private static LuceneQuery? Combine(IEnumerable<LuceneQuery> parts, Occur occur)
    {
        var combined = new BooleanQuery();
        foreach (var part in parts.Take(MaxClauses))
        {
            combined.Add(part, occur);
        }

        return combined.Clauses.Count switch
        {
            0 => null,
            1 => combined.Clauses[0].Query,
            _ => combined,
        };
    }

    private static void AddWords(string words, List<ReadOnlyMemory<char>> terms)
    {
        var previousUnspaced = ReadOnlyMemory<char>.Empty;
        foreach (var range in words.AsSpan().Split(' '))
        {
            var word = words.AsMemory(range);
            if (word.IsEmpty)
            {
                continue;
            }

            terms.Add(Truncate(word));

            // Single characters of Chinese or Japanese narrow little, so neighbours are indexed as pairs too.
            var isUnspaced = Folding.IsUnspaced(word.Span[0]);
            if (isUnspaced && !previousUnspaced.IsEmpty)
            {
                var pair = string.Concat(previousUnspaced.Span, word.Span);
                terms.Add(Truncate(pair.AsMemory()));
            }

            previousUnspaced = isUnspaced ? word : ReadOnlyMemory<char>.Empty;
        }
    }
}
