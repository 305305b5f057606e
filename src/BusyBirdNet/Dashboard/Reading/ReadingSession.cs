using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Dashboard.Reading;

/// <summary>
/// One reading of a view. The browser holds it and sends it with each request, so a list goes on across a restart of
/// the server. It is ordered by date and bounded by arrival, so neither an ack nor a new status moves anything in it.
/// </summary>
/// <param name="UpTo">The last arrival that the list takes in. Later ones wait behind the "new" button.</param>
/// <param name="FreshSince">Arrivals after this one lead the list, whatever their dates, as the reader asked to see them.</param>
/// <param name="OpenedAt">Set where opening acks everything, so that what it acked is still listed.</param>
internal sealed record ReadingSession(
    string View,
    int Threshold,
    bool OldestFirst,
    bool ShowAcked,
    long UpTo,
    long? FreshSince = null,
    long? OpenedAt = null
)
{
    /// <summary>The leading arrivals or the rest, at every level.</summary>
    public StatusQuery Part(ReadingView view, bool fresh) =>
        view.Query with
        {
            AckState = ShowAcked || OpenedAt is not null ? AckState.Any : AckState.Unacked,
            AckedSince = ShowAcked ? null : OpenedAt,
            Reversed = OldestFirst,
            Since = fresh ? FreshSince : null,
            UpTo = fresh ? UpTo : FreshSince ?? UpTo,
        };
}
