namespace BusyBirdNet.Core.Html;

/// <summary>Sanitised HTML, with its plain text, pictures and links.</summary>
public sealed record Article(string Html, string Text, IReadOnlyList<Picture> Pictures)
{
    public IReadOnlyList<Anchor> Anchors { get; init; } = [];

    /// <summary>The original was too long, and its end is missing.</summary>
    public bool IsCut { get; init; }
}

/// <summary>A link, with the part of <see cref="Article.Text"/> that it covers.</summary>
public sealed record Anchor(string Url, int Start, int End);

/// <summary>An image of an article that is more than decoration.</summary>
public sealed record Picture(string Url, string? Alt);
