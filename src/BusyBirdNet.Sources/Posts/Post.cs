namespace BusyBirdNet.Sources.Posts;

/// <summary>A post of any network. The <see cref="StatusWriter"/> turns it into a status.</summary>
internal sealed record Post(string Id, DateTimeOffset? Time, Author? Author, PostText Body)
{
    public string? Title { get; init; }

    public string? Warning { get; init; }

    public string? Language { get; init; }

    public bool IsSensitive { get; init; }

    public Uri? Permalink { get; init; }

    public Visibility Visibility { get; init; }

    /// <summary>The web or mail address by which one leaves a newsletter.</summary>
    public string? Unsubscribe { get; init; }

    public ReplyParent? Reply { get; init; }

    /// <summary>An id that all posts of a conversation share.</summary>
    public string? Thread { get; init; }

    public Post? Repost { get; init; }

    public Post? Quote { get; init; }

    public IEnumerable<Media?> Media { get; init; } = [];

    /// <summary>The tags that are given beside the text, not in it.</summary>
    public IEnumerable<string?> Tags { get; init; } = [];

    public PostCounts Counts { get; init; }

    public LinkCard? Card { get; init; }

    public PostPoll? Poll { get; init; }

    public Place? Place { get; init; }

    public IEnumerable<Emoji> Emojis { get; init; } = [];

    public DateTimeOffset? EditedAt { get; init; }

    public DateTimeOffset? ExpiresAt { get; init; }

    /// <summary>What the post's network knows it by: an <c>Id</c>, and whatever else a reply needs.</summary>
    public object? Original { get; init; }
}

/// <summary>Who wrote a post.</summary>
internal sealed record Author(string? Id, string? ScreenName, string? Name, Uri? Avatar, Uri? Page);

/// <summary>The post that is answered, as far as it is known.</summary>
/// <param name="Id">Its id as a status.</param>
internal sealed record ReplyParent(string? Id, string? ScreenName, Uri? Permalink);

/// <summary>A server's custom emoji. It is serialised into the status as it is.</summary>
internal sealed record Emoji(string Shortcode, string Url);
