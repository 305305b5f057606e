using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Learning;

/// <summary>
/// Adapts a query for the arrivals in one timeline that set off a webhook or a notification. Learning has no part in
/// that unless the timeline asks for it, and then an arrival has to wait for its learned level.
/// </summary>
internal sealed class AlertQueries(IStatusStore store, TimelineCatalog timelines, Learner learner)
{
    /// <summary>The query for all that may turn out to match.</summary>
    public StatusQuery BeforeLevelling(StatusQuery arrivals) =>
        GoesByLearned(arrivals) ? arrivals with { MinLevel = int.MinValue } : arrivals with { IgnoresLearning = true };

    /// <summary>The query for what does match, among what has arrived by now.</summary>
    public async Task<StatusQuery> OnceLevelledAsync(StatusQuery arrivals, CancellationToken cancellation)
    {
        var bounded = arrivals with { UpTo = Math.Min(arrivals.UpTo, store.LastSequence) };
        if (!GoesByLearned(arrivals))
        {
            return bounded with { IgnoresLearning = true };
        }

        await learner.KeepUpAsync(cancellation);
        return bounded;
    }

    private bool GoesByLearned(StatusQuery arrivals) =>
        timelines.Find(arrivals.TimelineIds.Single())?.Settings is { Learn: true, NotifyLearned: true };
}
