using BusyBirdNet.Sources.Parsing;

namespace BusyBirdNet.Sources.Feeds;

/// <summary>What a feed says, whatever its format.</summary>
internal sealed record Feed(string? Title, IReadOnlyList<FeedItem> Items)
{
    /// <summary>The site that the feed belongs to.</summary>
    public Uri? Home { get; init; }

    /// <summary>The address that the feed gives for itself.</summary>
    public Uri? Self { get; init; }

    /// <summary>The page with older items.</summary>
    public Uri? Next { get; init; }

    public Uri? Icon { get; init; }

    public string? Language { get; init; }

    /// <summary>The document ends before the feed does.</summary>
    public bool IsCutOff { get; init; }
}

/// <summary>An RSS item, an Atom entry or a JSON Feed item.</summary>
internal sealed record FeedItem
{
    public string? Id { get; init; }

    /// <summary>The link as written, so that an id made from it does not depend on the feed's address.</summary>
    public string? WrittenLink { get; init; }

    public Uri? Link { get; init; }

    public string? Title { get; init; }

    /// <summary>The title with its formulas run together. Stored ids and versions are made from it.</summary>
    public string? KeyTitle
    {
        get => field ?? Title;
        init;
    }

    public FeedBody? Body { get; init; }

    public FeedTime? Time { get; init; }

    public DateTimeOffset? Date => Time?.Time;

    /// <summary>The item has no date of publication, so <see cref="Date"/> is that of its last update.</summary>
    public bool IsDatedByUpdate { get; init; }

    public IReadOnlyList<FeedAuthor> Authors { get; init; } = [];

    public FeedAuthor? Author => Authors.Count > 0 ? Authors[0] : null;

    /// <summary>The page where the item is discussed.</summary>
    public Uri? Comments { get; init; }

    public string? Language { get; init; }

    public IReadOnlyList<string> Tags { get; init; } = [];

    /// <summary>Icons and avatars are among them, as stored ids and versions are made from the whole list.</summary>
    public IReadOnlyList<FeedMedia> Media { get; init; } = [];

    public IReadOnlyList<string> Magnets { get; init; } = [];

    public bool IsEmpty => Title is null && Body is null && Link is null && Media.Count == 0;
}

/// <summary>The text or HTML of an item.</summary>
/// <param name="Content">Not yet sanitised.</param>
/// <param name="Base">What its relative addresses are resolved against.</param>
internal sealed record FeedBody(string Content, bool IsHtml, Uri? Base = null);

/// <summary>Who wrote an item.</summary>
internal sealed record FeedAuthor(string? Name, Uri? Page, Uri? Avatar)
{
    public bool IsEmpty => Name is null && Page is null && Avatar is null;
}

/// <summary>A picture, recording or other file that comes with an item.</summary>
/// <param name="Type">A MIME type, or null if it is unknown.</param>
internal sealed record FeedMedia(Uri Url, string? Type)
{
    public string? Title { get; init; }

    public long? Size { get; init; }

    public long? Seconds { get; init; }

    public Uri? Poster { get; init; }

    public long? Width { get; init; }

    public long? Height { get; init; }

    public bool IsPicture => Type?.StartsWith("image/", StringComparison.Ordinal) == true;

    public bool IsPlayable => Type?.Split('/')[0] is "audio" or "video";

    public static FeedMedia? Picture(Uri? file, string? title = null) =>
        file is null ? null : new FeedMedia(file, MediaAttributes.FindType(file, null, "image")) { Title = title };
}
