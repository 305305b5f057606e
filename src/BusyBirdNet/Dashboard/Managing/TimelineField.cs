using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Dashboard.Controls;

namespace BusyBirdNet.Dashboard.Managing;

/// <summary>A field of the <see cref="TimelineForm"/>.</summary>
/// <param name="Key">The name of its property in <see cref="TimelineSettings"/>.</param>
/// <param name="IsLink">A link's field is wide, and an empty one means "no link" rather than the default.</param>
internal sealed record TimelineField(
    string Key,
    string Label,
    string Hint = "",
    bool IsNumber = false,
    bool IsLink = false,
    Choice[]? Choices = null
)
{
    private static readonly TimelineField[] ReadingFields =
    [
        new(
            nameof(TimelineSettings.Layout),
            "Layout",
            "Automatic shows headlines if most items have titles.",
            Choices: [new("auto", "Automatic"), new("headlines", "Headlines"), new("cards", "Cards")]
        ),
        new(
            nameof(TimelineSettings.AckMode),
            "Mark as read",
            Choices:
            [
                new("scroll", "When I move past an item"),
                new("manual", "Only by hand"),
                new("open", "Everything, on opening"),
            ]
        ),
        new(nameof(TimelineSettings.Threshold), "Default threshold", "Lower levels start folded away.", IsNumber: true),
        new(nameof(TimelineSettings.PageSize), "Page size", "Items loaded at a time.", IsNumber: true),
        new(
            nameof(TimelineSettings.KeepAcked),
            "Read items to keep",
            "The rest are deleted; 0 keeps all. Unread, starred and pinned ones always stay.",
            IsNumber: true
        ),
        new(
            nameof(TimelineSettings.GroupStories),
            "One story from several sources",
            Choices: [new("True", "One card"), new("False", "A card for each")]
        ),
        new(nameof(TimelineSettings.StoryBoost), "Raise such a story by", "Levels; 0 leaves it.", IsNumber: true),
        new(
            nameof(TimelineSettings.Learn),
            "Learning",
            "Turning it off puts the levels back.",
            Choices: [new("False", "Off"), new("True", "Levels learn from my reading")]
        ),
        new(
            nameof(TimelineSettings.NotifyLearned),
            "Webhooks and notifications",
            Choices: [new("False", "Ignore learned levels"), new("True", "Go by learned levels")]
        ),
    ];

    private static readonly TimelineField[] DisplayFields =
    [
        new(
            nameof(TimelineSettings.Pictures),
            "Pictures",
            Choices: [new("shown", "Shown"), new("folded", "Folded until clicked")]
        ),
        new(nameof(TimelineSettings.PictureHeight), "Picture height", "The most, in pixels.", IsNumber: true),
        new(nameof(TimelineSettings.TimeZone), "Time zone", "Such as Asia/Tokyo, +0900 or local."),
        new(nameof(TimelineSettings.TimeLocale), "Time locale", "Such as en_US, ja_JP or local."),
        new(nameof(TimelineSettings.TimeFormat), "Time format", "As for strftime; shown on hovering a time."),
    ];

    private static readonly TimelineField[] LinkFields =
    [
        Link(nameof(TimelineSettings.PostUrl), "Post button", "The address that it opens. Empty shows no button."),
        Link(
            nameof(TimelineSettings.PermalinkTemplate),
            "Permalinks",
            "With {user} and {id}, for items that bring no link of their own."
        ),
        Link(nameof(TimelineSettings.MentionTemplate), "Mentions", "With {user}. Empty leaves them unlinked."),
        Link(nameof(TimelineSettings.HashtagTemplate), "Hashtags", "With {tag}. Empty leaves them unlinked."),
    ];

    private static readonly TimelineField[] PublishingFields =
    [
        new(
            nameof(TimelineSettings.Public),
            "Who may read its feeds",
            "A public feed leaves out what was private at its origin.",
            Choices: [new("False", "Only I, and my tokens"), new("True", "Anyone")]
        ),
    ];

    public static IReadOnlyList<(string Title, TimelineField[] Fields)> Groups { get; } =
    [("Reading", ReadingFields), ("Display", DisplayFields), ("Links", LinkFields), ("Publishing", PublishingFields)];

    public static string[] LinkKeys { get; } = [.. LinkFields.Select(link => link.Key)];

    private static TimelineField Link(string key, string label, string hint) => new(key, label, hint, IsLink: true);
}
