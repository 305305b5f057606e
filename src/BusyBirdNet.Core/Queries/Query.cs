using System.Text.RegularExpressions;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Core.Queries;

/// <summary>A parsed query, as rules, search and saved views use it.</summary>
public abstract record Query
{
    /// <summary>Whether the entry alone decides the match. Such parts are tested first, as they need no body.</summary>
    internal virtual bool IsCheap => false;

    /// <exception cref="RefusedException">The text has a syntax error, whose position the message gives.</exception>
    public static Query Parse(string text) => new QueryParser(text).Parse();

    /// <summary>Parses as <see cref="Parse"/> does, but a word without quotes also finds its other forms.</summary>
    public static Query ParseSearch(string text) => new QueryParser(text, findsWordForms: true).Parse();

    public abstract bool Matches(StatusFacts status);

    // This is a plain loop, as every rule runs it on every status.
    private protected static bool AnyPartGives(bool outcome, IReadOnlyList<Query> parts, StatusFacts status)
    {
        for (var i = 0; i < parts.Count; i++)
        {
            if (parts[i].Matches(status) == outcome)
            {
                return true;
            }
        }

        return false;
    }
}

/// <summary>Terms written side by side, which must all match.</summary>
public sealed record AllOf(IReadOnlyList<Query> Parts) : Query
{
    internal override bool IsCheap => Parts.All(part => part.IsCheap);

    public override bool Matches(StatusFacts status) => !AnyPartGives(outcome: false, Parts, status);
}

/// <summary>Terms joined by <c>OR</c>.</summary>
public sealed record AnyOf(IReadOnlyList<Query> Parts) : Query
{
    internal override bool IsCheap => Parts.All(part => part.IsCheap);

    public override bool Matches(StatusFacts status) => AnyPartGives(outcome: true, Parts, status);
}

/// <summary>A term with a minus before it.</summary>
public sealed record Negated(Query Part) : Query
{
    internal override bool IsCheap => Part.IsCheap;

    public override bool Matches(StatusFacts status) => !Part.Matches(status);
}

/// <summary>One word, or several in a row.</summary>
/// <param name="Words">Folded, each between spaces.</param>
public sealed record Phrase(string Words, bool InTitle) : Query
{
    public override bool Matches(StatusFacts status)
    {
        var statusWords = InTitle ? status.TitleWords : status.Words;
        return statusWords.Contains(Words, StringComparison.Ordinal);
    }
}

/// <summary>One word of a search, in any of its forms.</summary>
public sealed record InflectedWord(WordForms Forms, bool InTitle) : Query
{
    public override bool Matches(StatusFacts status)
    {
        var words = (InTitle ? status.TitleWords : status.Words).AsSpan();
        foreach (var range in words.Split(' '))
        {
            if (Forms.Includes(words[range]))
            {
                return true;
            }
        }

        return false;
    }
}

/// <summary>A value in one of the fields that <see cref="Facets"/> reads, such as <c>tag:rust</c>.</summary>
public sealed record Facet(string Field, string Value) : Query
{
    private readonly int fieldIndex = Array.IndexOf(Facets.Fields, Field);

    /// <summary>The facet as <see cref="StatusFacts.Terms"/> has it.</summary>
    public string Term => $"{Field}:{Value}";

    public override bool Matches(StatusFacts status) => status.Values(fieldIndex).Contains(Value);
}

/// <summary>A <c>/regex/</c>.</summary>
/// <param name="Regex">It does not backtrack, and runs over folded text.</param>
public sealed record Pattern(Regex Regex, bool InTitle) : Query
{
    public override bool Matches(StatusFacts status)
    {
        try
        {
            return Regex.IsMatch(InTitle ? Folding.Fold(status.Title) : status.FoldedText);
        }
        catch (RegexMatchTimeoutException)
        {
            return false;
        }
    }
}

/// <summary>A test of the entry alone, such as <c>is:starred</c> or <c>level:2</c>.</summary>
internal sealed record EntryCondition(Func<StatusEntry, bool> Holds) : Query
{
    internal override bool IsCheap => true;

    public override bool Matches(StatusFacts status) => Holds(status.Entry);
}
