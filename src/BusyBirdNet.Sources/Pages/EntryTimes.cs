namespace BusyBirdNet.Sources.Pages;

/// <summary>Gives entries times that keep the page's order, as statuses are sorted by the second.</summary>
/// <param name="latestUndated">The latest time that an earlier poll gave to an entry without a date.</param>
internal sealed class EntryTimes(DateTimeOffset now, DateTimeOffset? latestUndated)
{
    // A time further ahead than this was given before the clock was set back.
    private static readonly TimeSpan MaxLead = TimeSpan.FromHours(2);

    public DateTimeOffset? LatestUndated { get; private set; } = latestUndated - now < MaxLead ? latestUndated : null;

    public DateTimeOffset[] Assign(IReadOnlyList<PageEntry> entries, Func<PageEntry, bool> isNew)
    {
        var undatedLeft = entries.Count(entry => !HasDate(entry) && isNew(entry));
        var entriesBelow = new Dictionary<DateTimeOffset, int>();
        var times = new DateTimeOffset[entries.Count];

        // From the bottom up, so that an entry's time does not depend on what is later put above it.
        foreach (var (index, entry) in entries.Index().Reverse())
        {
            if (HasDate(entry))
            {
                var date = entry.Date!.Value;
                var below = entriesBelow.GetValueOrDefault(date);
                entriesBelow[date] = below + 1;
                times[index] = date.AddSeconds(below);
            }
            else if (isNew(entry))
            {
                undatedLeft--;
                times[index] = TakeUndated(now.AddSeconds(-undatedLeft));
            }
            else
            {
                times[index] = now;
            }
        }

        return times;
    }

    /// <summary>A date in the future is that of an event, and not of its announcement.</summary>
    private bool HasDate(PageEntry entry) => entry.Date <= now;

    /// <summary>The entries of two polls in quick succession must not mix.</summary>
    private DateTimeOffset TakeUndated(DateTimeOffset wanted)
    {
        var earliest = LatestUndated?.AddSeconds(1);
        LatestUndated = earliest > wanted ? earliest : wanted;
        return LatestUndated.Value;
    }
}
