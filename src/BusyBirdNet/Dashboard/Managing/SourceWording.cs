using System.Globalization;
using BusyBirdNet.Sources.Managing;
using BusyBirdNet.Text;

namespace BusyBirdNet.Dashboard.Managing;

/// <summary>A source's figures, and what was done to its items, as the pages say them.</summary>
internal static class SourceWording
{
    private const string NoFigure = "–";
    private const int JustNowSeconds = 45;
    private const int DaysPerYear = 365;

    public static string Items(int count) => count == 1 ? "1 item" : $"{Wording.Number(count)} items";

    public static string UnreadItems(int count) =>
        count == 1 ? "1 unread item" : $"{Wording.Number(count)} unread items";

    public static string PerWeek(double rate) => rate.ToString(rate < 10 ? "0.#" : "N0", CultureInfo.InvariantCulture);

    public static string Share(double? share) => share?.ToString("0%", CultureInfo.InvariantCulture) ?? NoFigure;

    public static string Age(DateTimeOffset? time, DateTimeOffset now)
    {
        if (time is null)
        {
            return NoFigure;
        }

        var years = Math.Round((now - time.Value).TotalDays) / DaysPerYear;
        return years >= 1
            ? string.Create(CultureInfo.InvariantCulture, $"{years:0.#} y ago")
            : RelativeTime(time.Value, now);
    }

    public static string RelativeTime(DateTimeOffset time, DateTimeOffset now)
    {
        var secondsAhead = (time - now).TotalSeconds;
        if (secondsAhead > 0)
        {
            return $"in {Wording.Duration(secondsAhead)}";
        }

        var secondsAgo = -secondsAhead;
        return secondsAgo < JustNowSeconds ? "just now" : $"{Wording.Duration(secondsAgo)} ago";
    }

    /// <summary>Empty if no item was affected.</summary>
    public static string Describe(AffectedStatuses affected)
    {
        var moved = affected.Moved > 0 ? $"{Items(affected.Moved)} moved." : "";
        var releveled = affected.Releveled > 0 ? $"{UnreadItems(affected.Releveled)} changed." : "";
        return $"{moved} {releveled}".Trim();
    }
}
