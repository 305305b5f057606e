using System.Text.Json.Serialization;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Dashboard.Reading;

/// <summary>
/// One reading of a view. The browser holds the session and sends it with each request, so a list goes on across a
/// restart of the server. The list is ordered by date and bounded by arrival, so neither an ack nor a new status moves
/// anything in it. It has up to two parts: the fresh arrivals that the reader asked to see, and then the rest.
/// </summary>
/// <param name="View">The <see cref="ReadingView.Key"/>.</param>
/// <param name="UpTo">The last arrival that the list takes in. Later ones wait behind the "new" button.</param>
/// <param name="FreshSince">Arrivals after this one are the fresh part, whatever their dates.</param>
/// <param name="OpenedAt">Set if opening the view acks everything, so that what was acked then is still listed.</param>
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
    /// <summary>The threshold that hides nothing.</summary>
    public const int NoThreshold = int.MinValue;

    /// <summary>Whether the statuses are listed as headlines, and not as cards.</summary>
    public bool Headlines { get; init; }

    /// <summary>
    /// Whether the reader chose <see cref="Headlines"/>. Otherwise it follows from the settings and the statuses.
    /// </summary>
    public bool LayoutChosen { get; init; }

    /// <summary>Whether History leaves out what was marked read in bulk.</summary>
    public bool SkipBulk { get; init; }

    /// <summary>
    /// The last arrival that had been matched with the same news when the list began. A later match must not take an
    /// article that has its own place in the list onto a card that the reader has already passed.
    /// </summary>
    public long MatchedUpTo { get; init; }

    [JsonIgnore]
    public RowStyle RowStyle => Headlines ? RowStyle.Headline : RowStyle.Card;

    /// <summary>The whole of the part that the list starts with.</summary>
    public ListRange FirstPart() => new(Fresh: FreshSince is not null);

    public ReadingView RequireView(TimelineCatalog timelines) =>
        ReadingView.Find(timelines, View)
        ?? throw new RefusedException("This timeline has been deleted.", Refusal.NotFound);

    /// <summary>The query for the fresh arrivals or for the rest, at every level.</summary>
    public StatusQuery QueryForPart(ReadingView view, bool fresh)
    {
        if (view.IsHistory)
        {
            return view.Query with { AckState = AckState.Acked, Reversed = OldestFirst };
        }

        var listsAcked = ShowAcked || OpenedAt is not null;
        var endOfRest = FreshSince ?? UpTo;
        return view.Query with
        {
            AckState = listsAcked ? AckState.Any : AckState.Unacked,
            AckedSince = ShowAcked ? null : OpenedAt,
            Reversed = OldestFirst,
            Since = fresh ? FreshSince : null,
            UpTo = fresh ? UpTo : endOfRest,
        };
    }
}
