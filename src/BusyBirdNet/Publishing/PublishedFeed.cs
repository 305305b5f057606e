using System.Globalization;

namespace BusyBirdNet.Publishing;

/// <summary>A timeline as it is published, in no particular format.</summary>
/// <param name="Items">Newest first.</param>
internal sealed record PublishedFeed(string Id, string Title, string Url, IReadOnlyList<PublishedItem> Items)
{
    /// <summary>A time as every format writes it: RFC 3339, in UTC.</summary>
    public static string FormatTime(DateTimeOffset time) =>
        time.UtcDateTime.ToString("s", CultureInfo.InvariantCulture) + "Z";
}
