using System.Buffers.Text;
using System.Globalization;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Dashboard.Reading;

/// <summary>
/// What lies strictly between two positions in one part of a <see cref="ReadingSession"/>. A position is a date and an
/// id, so it stays valid when the status that stood there is gone.
/// </summary>
/// <remarks>
/// The browser holds a range as <c>part~after~before</c>, and each position in it as <c>date.timeline.id</c>.
/// The position of an acked status ends with <c>.ackedAt</c>, as History is ordered by that.
/// </remarks>
/// <param name="Fresh">Whether the part is the fresh arrivals, which lead the list, or the rest.</param>
/// <param name="After">Null is the start of the part.</param>
/// <param name="Before">Null is the end of the part.</param>
internal sealed record ListRange(bool Fresh, StatusEntry? After = null, StatusEntry? Before = null)
{
    private const string FreshPart = "fresh";
    private const string RestPart = "rest";

    public static ListRange Parse(string text)
    {
        if (text.Split('~') is not [var part, var after, var before])
        {
            throw Malformed();
        }

        return new ListRange(part == FreshPart, ParsePosition(after), ParsePosition(before));
    }

    public override string ToString()
    {
        var part = Fresh ? FreshPart : RestPart;
        return $"{part}~{FormatPosition(After)}~{FormatPosition(Before)}";
    }

    private static string FormatPosition(StatusEntry? position)
    {
        if (position is null)
        {
            return "";
        }

        var id = Base64Url.EncodeToString(position.Utf8Id);
        var byDate = string.Create(CultureInfo.InvariantCulture, $"{position.CreatedAt}.{position.TimelineId}.{id}");
        return position.IsAcked ? string.Create(CultureInfo.InvariantCulture, $"{byDate}.{position.AckedAt}") : byDate;
    }

    private static StatusEntry? ParsePosition(string text)
    {
        if (text.Length == 0)
        {
            return null;
        }

        var parts = text.Split('.');
        if (parts.Length is not (3 or 4) || !Base64Url.IsValid(parts[2]))
        {
            throw Malformed();
        }

        return new StatusEntry
        {
            CreatedAt = ParseNumber(parts[0]),
            TimelineId = int.CreateSaturating(ParseNumber(parts[1])),
            Utf8Id = Base64Url.DecodeFromChars(parts[2]),
            AckedAt = parts.Length == 4 ? ParseNumber(parts[3]) : StatusEntry.Unacked,
        };
    }

    private static long ParseNumber(string text)
    {
        if (!long.TryParse(text, CultureInfo.InvariantCulture, out var number))
        {
            throw Malformed();
        }

        return number;
    }

    private static RefusedException Malformed() => new("That is not a place in the list; reload the page.");
}
