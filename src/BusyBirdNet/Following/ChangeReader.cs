using System.Globalization;
using System.Text.Json;
using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Following;

/// <summary>The reply of <c>changes.json</c>.</summary>
/// <param name="Statuses">What arrived, in the order of arrival.</param>
/// <param name="Changed">Statuses given earlier whose ack, star, pin, level or text has changed since.</param>
/// <param name="Missed">Some such changes are no longer known.</param>
internal sealed record Changes(
    string? Error,
    IReadOnlyList<JsonElement> Statuses,
    IReadOnlyList<JsonElement> Changed,
    string Cursor,
    bool More,
    bool Missed
);

/// <summary>
/// Reads one timeline's arrivals and changes from a cursor on. A cursor is <c>ORIGIN-SEQUENCE-RUN-NUMBER</c>: the data
/// folder and timeline, the last arrival given, the run of the server, and the next number in its change log.
/// </summary>
internal sealed class ChangeReader(IStatusStore store, ChangeLog log, int timelineId, int minLevel, int pageSize)
{
    // No log has this number, so the next read reports that changes were missed.
    private const long UnknownChange = -1;

    private readonly string origin = $"{store.Identity[..8]}.{timelineId}";
    private long lastArrival;
    private long nextChange = log.Count;

    /// <summary>Moves to a cursor, or to the present for <c>now</c>. False if the text is neither.</summary>
    public bool TrySeek(string cursor)
    {
        if (cursor == "now")
        {
            lastArrival = store.LastSequence;
            nextChange = log.Count;
            return true;
        }

        if (cursor.Split('-') is not [var cursorOrigin, var sequenceText, var run, var numberText])
        {
            return false;
        }

        if (!TryParse(sequenceText, out var sequence) || !TryParse(numberText, out var number))
        {
            return false;
        }

        // A cursor of another timeline or data folder starts from the beginning.
        if (cursorOrigin == origin)
        {
            lastArrival = sequence;
            nextChange = run == log.Run ? number : UnknownChange;
        }

        return true;
    }

    public Changes Read()
    {
        var logged = log.Read(timelineId, nextChange, pageSize);
        var page = logged ?? new ChangeLogPage([], log.Count);
        var altered = FindAltered(page.Changes);
        var changed = store.LoadSome([.. altered.Select(item => item.Entry)], out var taken);
        var tookAllAltered = taken == altered.Count;
        var arrivals = store.ReadArrivals(new StatusQuery(timelineId) { MinLevel = minLevel }, lastArrival, pageSize);

        lastArrival = arrivals.UpTo;
        nextChange = tookAllAltered ? page.Next : altered[taken].Number;
        return new Changes(
            Error: null,
            Statuses: [.. arrivals.Statuses.Select(status => status.ToJson())],
            Changed: [.. changed.Select(status => status.ToJson())],
            Cursor: string.Create(CultureInfo.InvariantCulture, $"{origin}-{lastArrival}-{log.Run}-{nextChange}"),
            More: arrivals.More || !tookAllAltered || page.Changes.Count == pageSize,
            Missed: logged is null
        );
    }

    private static bool TryParse(string text, out long number) =>
        long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out number);

    // A status that the client has not been given yet will come as an arrival, in its present state.
    private List<(long Number, StatusEntry Entry)> FindAltered(List<LoggedChange> changes)
    {
        var altered = new List<(long Number, StatusEntry Entry)>();
        var ofGivenStatuses = changes.Where(change => change.Sequence <= lastArrival);
        foreach (var change in ofGivenStatuses.DistinctBy(change => change.Sequence))
        {
            var entry = store.Find(change.Sequence);
            if (entry is not null && entry.Level >= minLevel)
            {
                altered.Add((change.Number, entry));
            }
        }

        return altered;
    }
}
