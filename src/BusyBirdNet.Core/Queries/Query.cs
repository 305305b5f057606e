using System.Text.RegularExpressions;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Core.Queries;

/// <summary>A parsed query, as rules, search and saved views use it.</summary>
public abstract record Query
{
    /// <summary>Whether the entry alone answers it. Such parts are asked first, as they need no body.</summary>
    internal virtual bool IsCheap => false;

    /// <exception cref="RefusedException">It has a syntax error, whose place the message gives.</exception>
    public static Query Parse(string text) => new QueryParser(text).Parse();

    public abstract bool Matches(StatusFacts status);

    // A plain loop, as every rule runs it on every status.
    private protected static bool AnyIs(bool outcome, IReadOnlyList<Query> parts, StatusFacts status)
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

public sealed record AllOf(IReadOnlyList<Query> Parts) : Query
{
    internal override bool IsCheap => Parts.All(part => part.IsCheap);

    public override bool Matches(StatusFacts status) => !AnyIs(false, Parts, status);
}

public sealed record AnyOf(IReadOnlyList<Query> Parts) : Query
{
    internal override bool IsCheap => Parts.All(part => part.IsCheap);

    public override bool Matches(StatusFacts status) => AnyIs(true, Parts, status);
}

public sealed record Negated(Query Part) : Query
{
    internal override bool IsCheap => Part.IsCheap;

    public override bool Matches(StatusFacts status) => !Part.Matches(status);
}

/// <param name="Words">Folded, each between spaces.</param>
public sealed record Phrase(string Words, bool InTitle) : Query
{
    public override bool Matches(StatusFacts status) =>
        (InTitle ? status.TitleWords : status.Words).Contains(Words, StringComparison.Ordinal);
}

public sealed record Facet(string Field, string Value) : Query
{
    private readonly int place = Array.IndexOf(Facets.Fields, Field);

    /// <summary>As <see cref="StatusFacts.Terms"/> has it.</summary>
    public string Term => $"{Field}:{Value}";

    public override bool Matches(StatusFacts status) => status.Values(place).Contains(Value);
}

/// <param name="Regex">One that does not backtrack, over folded text.</param>
public sealed record Pattern(Regex Regex, bool InTitle) : Query
{
    public override bool Matches(StatusFacts status)
    {
        try
        {
            return Regex.IsMatch(InTitle ? Text.Folding.Fold(status.Title) : status.FoldedText);
        }
        catch (RegexMatchTimeoutException)
        {
            return false;
        }
    }
}

internal sealed record State(Func<StatusEntry, bool> Holds) : Query
{
    internal override bool IsCheap => true;

    public override bool Matches(StatusFacts status) => Holds(status.Entry);
}

/// <param name="When">A date, which without a zone is in the timeline's, or an age such as <c>7d</c>.</param>
internal sealed record Dated(string When, bool Before) : Query
{
    private readonly TimeSpan? age = Interval.Parse(When);
    private Tuple<NodaTime.DateTimeZone, long>? last;

    internal override bool IsCheap => true;

    public override bool Matches(StatusFacts status) => status.Entry.CreatedAt < Limit(status) == Before;

    private long Limit(StatusFacts status)
    {
        if (age is { } span)
        {
            return status.Now.ToUnixTimeSeconds() - (long)span.TotalSeconds;
        }

        if (last is not { } known || known.Item1 != status.Zone)
        {
            last = known = new(
                status.Zone,
                (
                    StatusTime.Parse(When, status.Zone) ?? StatusTime.Parse(When, NodaTime.DateTimeZone.Utc)
                )!.Value.ToUnixTimeSeconds()
            );
        }

        return known.Item2;
    }
}
