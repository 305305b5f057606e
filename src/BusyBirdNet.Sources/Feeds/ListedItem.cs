using System.Text.Json;

namespace BusyBirdNet.Sources.Feeds;

/// <summary>A feed's item as a poll needs it, to find out whether it is stored and under which id.</summary>
/// <param name="Key">The id that <see cref="ItemIds"/> gives it.</param>
/// <param name="Date">Its own date, or else one that stands for it.</param>
/// <param name="BuildAs">Builds its status with an id and a date.</param>
internal sealed record ListedItem(
    FeedItem Content,
    string Key,
    DateTimeOffset Date,
    Func<string, DateTimeOffset, JsonElement> BuildAs
)
{
    public bool HasOwnDate => Content.Date == Date;

    public long Seconds => Date.ToUnixTimeSeconds();

    /// <summary>The key under which the date is remembered, as its version.</summary>
    public string DateMark => "date " + Key;

    public string? DateVersion =>
        Content.Time is null ? null : FormattableString.Invariant($"{Content.Time.KeySeconds}");
}
