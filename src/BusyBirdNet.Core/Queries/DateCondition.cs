using BusyBirdNet.Core.Statuses;
using NodaTime;
using Interval = BusyBirdNet.Core.Settings.Interval;

namespace BusyBirdNet.Core.Queries;

/// <summary>A <c>before:</c> or <c>after:</c> term.</summary>
/// <param name="When">An age such as <c>7d</c>, or a date. A date without a zone is in the timeline's.</param>
internal sealed record DateCondition(string When, bool Before) : Query
{
    private readonly TimeSpan? age = Interval.Parse(When);

    // The date as it was last parsed. It is one object, as several threads may match at once.
    private ParsedDate? cachedDate;

    internal override bool IsCheap => true;

    public override bool Matches(StatusFacts status)
    {
        var cutoff = CutoffSeconds(status);
        return Before ? status.Entry.CreatedAt < cutoff : status.Entry.CreatedAt >= cutoff;
    }

    private long CutoffSeconds(StatusFacts status)
    {
        if (age is not null)
        {
            return status.Now.ToUnixTimeSeconds() - (long)age.Value.TotalSeconds;
        }

        var date = cachedDate;
        if (date is null || date.Zone != status.Zone)
        {
            // The query parser has checked that the date can be read in UTC.
            var time = StatusTime.Parse(When, status.Zone) ?? StatusTime.Parse(When, DateTimeZone.Utc);
            date = new ParsedDate(status.Zone, time!.Value.ToUnixTimeSeconds());
            cachedDate = date;
        }

        return date.UnixSeconds;
    }

    private sealed record ParsedDate(DateTimeZone Zone, long UnixSeconds);
}
