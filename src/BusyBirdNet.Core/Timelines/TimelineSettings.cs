using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Core.Timelines;

/// <summary>What makes the dashboard ack a status.</summary>
public enum AckMode
{
    Scroll,
    Manual,
    Open,
}

/// <summary>Whether a card's pictures start open or closed.</summary>
public enum PictureMode
{
    Shown,
    Folded,
}

/// <summary>How the dashboard lists a timeline.</summary>
public enum Layout
{
    /// <summary>Headlines if most of the latest statuses have titles, and otherwise cards.</summary>
    Auto,
    Headlines,
    Cards,
}

/// <summary>What can be set for one timeline, or for all under <c>Defaults</c>.</summary>
public sealed record TimelineSettings : IChecked
{
    public string TimeZone { get; init; } = "local";

    /// <summary>As for strftime(3).</summary>
    public string TimeFormat { get; init; } = "%x (%a) %X %Z";

    public string TimeLocale { get; init; } = "local";

    /// <summary>How many acked statuses retention keeps; 0 keeps all.</summary>
    public int KeepAcked { get; init; } = 50_000;

    /// <summary>Whether the dashboard shows one card for statuses that tell one story.</summary>
    public bool GroupStories { get; init; } = true;

    /// <summary>Added to the level of a story that several sources carry.</summary>
    public int StoryBoost { get; init; }

    /// <summary>
    /// Whether what the reader does here is learned from, and the levels here follow what was learned.
    /// </summary>
    public bool Learn { get; init; }

    /// <summary>
    /// Whether webhooks and notifications go by learned levels. Otherwise learning has no part in them.
    /// </summary>
    public bool NotifyLearned { get; init; }

    public bool Hidden { get; init; }

    /// <summary>Whether anyone may read the timeline as Atom, JSON Feed or twtxt.</summary>
    public bool Public { get; init; }

    public int Threshold { get; init; }

    public int PageSize { get; init; } = 20;

    public AckMode AckMode { get; init; }

    public Layout Layout { get; init; }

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
                $"{Excerpt.Quote(TimeZone)} is not a time zone; "
                    + "use a name such as Asia/Tokyo, an offset such as +0900, or local"
            );
        }

        if (TimeZones.FindLocale(TimeLocale) is null)
        {
            yield return new(
                nameof(TimeLocale),
                $"{Excerpt.Quote(TimeLocale)} is not a locale; use one such as en_US or ja_JP"
            );
        }

        var rangeFaults = SettingFault.OutOfRange(
            (nameof(KeepAcked), KeepAcked, 0, int.MaxValue),
            (nameof(StoryBoost), StoryBoost, 0, 100),
            (nameof(PageSize), PageSize, 1, 200),
            (nameof(PictureHeight), PictureHeight, 40, 4000)
        );
        foreach (var fault in rangeFaults)
        {
            yield return fault;
        }

        (string Key, string Template, string[] Placeholders)[] links =
        [
            (nameof(PostUrl), PostUrl, []),
            (nameof(PermalinkTemplate), PermalinkTemplate, ["{user}", "{id}"]),
            (nameof(MentionTemplate), MentionTemplate, ["{user}"]),
            (nameof(HashtagTemplate), HashtagTemplate, ["{tag}"]),
        ];
        foreach (var (key, template, placeholders) in links)
        {
            if (template.Length > 0 && !IsAddressTemplate(template, placeholders))
            {
                var names = string.Join(" and ", placeholders);
                var hint = placeholders.Length > 0 ? $", in which only {names} can be filled in" : "";
                yield return new(key, $"it must be empty or an http or https address{hint}");
            }
        }
    }

    private static bool IsAddressTemplate(string template, string[] placeholders)
    {
        var filled = template;
        foreach (var placeholder in placeholders)
        {
            filled = filled.Replace(placeholder, "x", StringComparison.Ordinal);
        }

        return WebAddress.Parse(filled) is not null && !filled.Contains('{');
    }
}
