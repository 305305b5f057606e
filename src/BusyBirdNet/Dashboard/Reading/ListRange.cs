using System.Buffers.Text;
using System.Globalization;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Dashboard.Reading;

/// <summary>
/// What lies strictly between two places in one part of a <see cref="ReadingSession"/>; null is the part's edge. A place is a
/// date and an id, so it holds when the status that stood there is gone.
/// </summary>
internal sealed record ListRange(bool Fresh, StatusEntry? After = null, StatusEntry? Before = null)
{
    public static ListRange Parse(string text) =>
        text.Split('~') is [var part, var after, var before]
            ? new ListRange(part == "fresh", ParsePlace(after), ParsePlace(before))
            : throw Malformed();

    public override string ToString() => $"{(Fresh ? "fresh" : "rest")}~{Format(After)}~{Format(Before)}";

    private static string Format(StatusEntry? place) =>
        place is null
            ? ""
            : string.Create(
                CultureInfo.InvariantCulture,
                $"{place.CreatedAt}.{place.TimelineId}.{Base64Url.EncodeToString(place.Utf8Id)}"
            );

    private static StatusEntry? ParsePlace(string text) =>
        text.Split('.') switch
        {
            [""] => null,
            [var date, var timeline, var id]
                when long.TryParse(date, CultureInfo.InvariantCulture, out var createdAt)
                    && int.TryParse(timeline, CultureInfo.InvariantCulture, out var timelineId)
                    && Base64Url.IsValid(id) => new StatusEntry
            {
                CreatedAt = createdAt,
                TimelineId = timelineId,
                Utf8Id = Base64Url.DecodeFromChars(id),
            },
            _ => throw Malformed(),
        };

    private static RefusedException Malformed() => new("That is not a place in the list; reload the page.");
}
