using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Core.Timelines;

public enum AckMode
{
    Scroll,
    Manual,
    Open,
}

public enum PictureMode
{
    Shown,
    Folded,
}

/// <summary>What can be set for one timeline, or for all under <c>Defaults</c>.</summary>
public sealed record TimelineSettings : IChecked
{
    public string TimeZone { get; init; } = "local";

    /// <summary>As for strftime(3).</summary>
    public string TimeFormat { get; init; } = "%x (%a) %X %Z";

    public string TimeLocale { get; init; } = "local";

    /// <summary>0 keeps all.</summary>
    public int KeepAcked { get; init; } = 50_000;

    /// <summary>Whether the dashboard shows one card for statuses that tell one story.</summary>
    public bool GroupStories { get; init; } = true;

    /// <summary>Added to the level of a story that several sources carry.</summary>
    public int StoryBoost { get; init; }

    public bool Hidden { get; init; }

    /// <summary>Whether anyone may read it as Atom, JSON Feed or twtxt.</summary>
    public bool Public { get; init; }

    public int Threshold { get; init; }

    public int PageSize { get; init; } = 20;

    public AckMode AckMode { get; init; }

    public PictureMode Pictures { get; init; }

    public int PictureHeight { get; init; } = 360;

    public string PostUrl { get; init; } = "";

    /// <summary>With <c>{user}</c> and <c>{id}</c>; for statuses that bring no permalink.</summary>
    public string PermalinkTemplate { get; init; } = "";

    /// <summary>With <c>{user}</c>.</summary>
    public string MentionTemplate { get; init; } = "https://twitter.com/{user}";

    /// <summary>With <c>{tag}</c>.</summary>
    public string HashtagTemplate { get; init; } = "https://twitter.com/search?q=%23{tag}";

    public IEnumerable<SettingFault> Check()
    {
        if (TimeZone != "local" && TimeZones.Find(TimeZone) is null)
        {
            yield return new(
                nameof(TimeZone),
                $"{Excerpt.Quote(TimeZone)} is not a time zone; use a name such as Asia/Tokyo, an offset such as +0900, or local"
            );
        }

        if (TimeZones.FindLocale(TimeLocale) is null)
        {
            yield return new(
                nameof(TimeLocale),
                $"{Excerpt.Quote(TimeLocale)} is not a locale; use one such as en_US or ja_JP"
            );
        }

        foreach (
            var fault in SettingFault.OutOfRange(
                (nameof(KeepAcked), KeepAcked, 0, int.MaxValue),
                (nameof(StoryBoost), StoryBoost, 0, 100),
                (nameof(PageSize), PageSize, 1, 200),
                (nameof(PictureHeight), PictureHeight, 40, 4000)
            )
        )
        {
            yield return fault;
        }

        (string Key, string Value, string[] Places)[] links =
        [
            (nameof(PostUrl), PostUrl, []),
            (nameof(PermalinkTemplate), PermalinkTemplate, ["{user}", "{id}"]),
            (nameof(MentionTemplate), MentionTemplate, ["{user}"]),
            (nameof(HashtagTemplate), HashtagTemplate, ["{tag}"]),
        ];
        foreach (var (key, value, places) in links.Where(link => link.Value.Length > 0))
        {
            var filled = places.Aggregate(value, (text, place) => text.Replace(place, "x", StringComparison.Ordinal));
            if (WebAddress.Parse(filled) is null || filled.Contains('{'))
            {
                yield return new(
                    key,
                    $"it must be empty or an http or https address{(places.Length > 0 ? $", in which only {string.Join(" and ", places)} can be filled in" : "")}"
                );
            }
        }
    }
}
