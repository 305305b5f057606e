using System.Text.Json.Serialization;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Dashboard.Rules;

namespace BusyBirdNet.Dashboard.Reading;

// The JSON of ReadingRoutes, in which a "key" is a status's sequence number. A page that is left open across an upgrade
// still uses these names.

/// <summary>A request about the list of one session.</summary>
/// <param name="Range">A <see cref="ListRange"/> as text: where a page starts, or the run to unfold.</param>
/// <param name="Rows">The ids of the rows to build again.</param>
internal sealed record PageRequest(
    [property: JsonPropertyName("visit")] ReadingSession Session,
    [property: JsonPropertyName("place")] string? Range = null,
    string[]? Rows = null
);

/// <summary>Acks or unacks statuses or, if <paramref name="Acked"/> is null, makes the other changes.</summary>
/// <param name="InBulk">Whether the ack is for many statuses at once, which the reader has not seen one by one.</param>
/// <param name="Age">Without it, the mark counts as made on arrival.</param>
internal sealed record MarkRequest(
    long[] Keys,
    bool? Acked = null,
    bool? Starred = null,
    PinColor? Pin = null,
    bool Opened = false,
    bool InBulk = false,
    MarkAge? Age = null
);

/// <summary>Marks read all that a session lists, or a part of it.</summary>
/// <param name="Keys">Only these cards, with the rest of their stories.</param>
/// <param name="Next">
/// With <paramref name="Keys"/>, also all that the list has from this place on. So a status whose level rose after the
/// list had passed it is not marked unseen.
/// </param>
/// <param name="Others">With <paramref name="Keys"/>, instead all that is unread in the view but those cards.</param>
/// <param name="OlderThanDays">Only what is dated more than so many days ago.</param>
internal sealed record BulkMarkRequest(
    [property: JsonPropertyName("visit")] ReadingSession Session,
    long[]? Keys = null,
    string? Next = null,
    bool Others = false,
    ushort? OlderThanDays = null
);

/// <summary>Asks what has changed for a page.</summary>
/// <param name="Keys">The cards that the page holds.</param>
/// <param name="NotifiedUpTo">The last arrival that the page has been told of.</param>
/// <param name="NotifyLevel">The lowest level that raises a desktop notification, or null for none.</param>
internal sealed record SyncRequest(
    [property: JsonPropertyName("visit")] ReadingSession Session,
    long[] Keys,
    long NotifiedUpTo,
    int? NotifyLevel = null
);

/// <summary>What has changed for a page.</summary>
/// <param name="Last">The store's latest arrival.</param>
/// <param name="MatchedUpTo">The <see cref="ReadingSession.MatchedUpTo"/> of a session that began now.</param>
/// <param name="Arrived">How many unacked statuses have arrived that the session does not list.</param>
/// <param name="Fresh">How many of those are at or above the threshold.</param>
/// <param name="Headlines">The layout that suits the view now, for a list that began empty.</param>
internal sealed record SyncReply(
    long Last,
    long MatchedUpTo,
    int Arrived,
    int Fresh,
    IEnumerable<CardState> States,
    IEnumerable<Notice> Notices,
    bool Headlines
);

/// <summary>What can change on a card while it is shown.</summary>
/// <param name="Why">The explanation of the level.</param>
internal sealed record CardState(long Key, bool Acked, bool Starred, PinColor Pin, int Level, string Why)
{
    /// <summary>The explanation as it would be without learning.</summary>
    public required string Ruled { get; init; }

    /// <summary>What learning added and why, or null.</summary>
    public string? Learned { get; init; }

    public static CardState Of(StatusEntry entry) =>
        new(entry.Sequence, entry.IsAcked, entry.IsStarred, entry.Pin, entry.Level, RuleWording.ExplainLevel(entry))
        {
            Ruled = RuleWording.ExplainLevel(entry.WithLearned(null)),
            Learned = entry.Ruling?.Learned?.ToString(),
        };
}

/// <summary>The content of a desktop notification.</summary>
internal sealed record Notice(long Key, string Author, string Text);
