using System.Text.RegularExpressions;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Files;

/// <summary>
/// Reads the subscriptions.csv of Google Takeout. Its header is in the account's language, so the columns are told by
/// what they hold: a channel's id, its address and its title.
/// </summary>
internal static partial class YouTubeSubscriptions
{
    private const string Site = "https://www.youtube.com";

    public static bool Resembles(IEnumerable<CsvRow> firstRows) => firstRows.Any(row => FindChannel(row) is not null);

    public static IEnumerable<Outline> Read(IEnumerable<CsvRow> rows) =>
        rows.SkipWhile(row => FindChannel(row) is null).Select(ToOutline);

    private static Outline ToOutline(CsvRow row)
    {
        if (FindChannel(row) is not { } channel)
        {
            return Outline.Unusable(row.Line, row.Cells[^1], "It does not have a channel's id and address.");
        }

        // Takeout writes http://, which YouTube only redirects.
        var isYouTube = channel.Page.Host is "www.youtube.com" or "youtube.com" or "m.youtube.com";
        var site = isYouTube ? Site : channel.Page.GetLeftPart(UriPartial.Authority);
        var titleCells = row.Cells.Where(cell => !cell.Contains(channel.Id, StringComparison.Ordinal));
        return Outline.Of(row.Line, $"{site}/feeds/videos.xml?channel_id={channel.Id}", titleCells.FirstOrDefault());
    }

    private static (string Id, Uri Page)? FindChannel(CsvRow row)
    {
        var id = row.Cells.FirstOrDefault(cell => ChannelId().IsMatch(cell));
        var addresses = row.Cells.Select(WebAddress.Parse).OfType<Uri>();
        var page = addresses.FirstOrDefault(address => address.AbsolutePath.TrimEnd('/') == $"/channel/{id}");
        return id is null || page is null ? null : (id, page);
    }

    [GeneratedRegex("^UC[A-Za-z0-9_-]+$")]
    private static partial Regex ChannelId();
}
