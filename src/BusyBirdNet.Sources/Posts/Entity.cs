namespace BusyBirdNet.Sources.Posts;

/// <summary>What an <see cref="Entity"/> stands for.</summary>
internal enum EntityKind
{
    Link,
    Tag,
    Mention,
}

/// <summary>A link, a tag or a mention of a post.</summary>
/// <param name="Range">In string indices; null if the text does not show the entity.</param>
/// <param name="Name">A tag without its sign, a screen name, or a link's label.</param>
internal sealed record Entity(EntityKind Kind, (int Start, int End)? Range, string? Name, string? Url)
{
    /// <summary>A mentioned user's id.</summary>
    public string? Id { get; init; }

    /// <summary>Where a shortened link leads.</summary>
    public string? Expanded { get; init; }
}
