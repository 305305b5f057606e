using System.Globalization;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Parsing;

namespace BusyBirdNet.Sources.Posts;

/// <summary>What every status says of the source that brought it.</summary>
/// <param name="Now">No status is dated later.</param>
internal sealed record StatusOrigin(
    string? SourceId,
    string? Name,
    Uri? Site,
    string Type,
    int Level,
    DateTimeOffset Now
)
{
    /// <summary>Stands in for the server of a saved reply that names none. It is part of stored ids.</summary>
    public const string UnknownHost = "unknown.invalid";

    /// <summary>The value of <c>busybird.source</c>.</summary>
    public object Describe() =>
        new
        {
            Id = SourceId,
            Name,
            Url = Site?.AbsoluteUri,
            Type,
        };
}

/// <summary>A post of any network, on its way to becoming a status.</summary>
internal sealed record Post(string Id, DateTimeOffset? Time, Author? Author, PostText Body)
{
    public string? Title { get; init; }

    public string? Warning { get; init; }

    public string? Language { get; init; }

    public bool IsSensitive { get; init; }

    public Uri? Permalink { get; init; }

    public Visibility Visibility { get; init; }

    public ReplyParent? Reply { get; init; }

    /// <summary>Shared by all posts of a conversation.</summary>
    public string? Thread { get; init; }

    public Post? Repost { get; init; }

    public Post? Quote { get; init; }

    public IEnumerable<Media?> Media { get; init; } = [];

    /// <summary>Those that are given beside the text, not in it.</summary>
    public IEnumerable<string?> Tags { get; init; } = [];

    public LinkCard? Card { get; init; }

    public PostPoll? Ballot { get; init; }

    public Place? Place { get; init; }

    public IEnumerable<Emoji> Emojis { get; init; } = [];

    public DateTimeOffset? EditedAt { get; init; }

    public DateTimeOffset? ExpiresAt { get; init; }

    /// <summary>What its own network knows it by: an <c>Id</c>, and whatever else a reply needs.</summary>
    public object? Original { get; init; }
}

internal sealed record Author(string? Id, string? ScreenName, string? Name, Uri? Avatar, Uri? Page);

/// <summary>The post that is answered, as far as it is known.</summary>
/// <param name="Id">Its id as a status.</param>
internal sealed record ReplyParent(string? Id, string? ScreenName, Uri? Permalink);

/// <param name="Type">A MIME type, or only its first half.</param>
/// <param name="Preview">A still, or a smaller picture.</param>
internal sealed record Media(Uri Url, string Type, string? Description, Uri? Preview)
{
    public bool IsPicture => Type.StartsWith("image", StringComparison.Ordinal);

    public bool IsVideo => Type.StartsWith("video", StringComparison.Ordinal);

    public static Media? Of(string? url, string? type, string? description = null, string? preview = null) =>
        WebAddress.Parse(url) is { } address
            ? new Media(
                address,
                MediaAttributes.Type(address, type?.Contains('/') == true ? type : null, type)
                    ?? "application/octet-stream",
                description,
                WebAddress.Parse(preview)
            )
            : null;
}

internal sealed record LinkCard(string Url, string? Title, string? Description, string? Image)
{
    public static LinkCard? Of(string? url, string? title, string? description = null, string? image = null) =>
        WebAddress.Parse(url) is { } address
            ? new LinkCard(
                address.OriginalString,
                title,
                description is null ? null : Excerpt.Line(description, 500),
                WebAddress.Parse(image)?.OriginalString
            )
            : null;
}

/// <summary>A poll, in the networks' sense of the word.</summary>
internal sealed record PostPoll(
    IReadOnlyList<PostPollOption> Options,
    int? Voters,
    bool Multiple,
    bool Expired,
    string? ExpiresAt
);

internal sealed record PostPollOption(string Title, int? Votes);

internal sealed record Place(string? Name, double? Latitude, double? Longitude)
{
    public static Place? Of(string? name, string? latitude, string? longitude) =>
        (Degrees(latitude, 90), Degrees(longitude, 180)) is ({ } north, { } east) ? new Place(name, north, east)
        : name is null ? null
        : new Place(name, null, null);

    private static double? Degrees(string? text, int limit) =>
        double.TryParse(text, CultureInfo.InvariantCulture, out var degrees) && Math.Abs(degrees) <= limit
            ? degrees
            : null;
}

internal sealed record Emoji(string Shortcode, string Url);
