using System.Text.Json;

namespace BusyBirdNet.Sources;

/// <summary>What a source would bring, read without storing anything.</summary>
/// <param name="Url">Where the statuses were found, which for a page is the feed that it links to.</param>
/// <param name="Count">How many statuses the source lists.</param>
/// <param name="Statuses">The first few.</param>
/// <param name="Settings">With the type and keys that were detected.</param>
public sealed record SourcePreview(
    string Type,
    string Url,
    string Title,
    int Count,
    IReadOnlyList<JsonElement> Statuses,
    SourceSettings Settings
)
{
    /// <summary>Most of the items are a few sentences with a link, so <c>FullText</c> is worth offering.</summary>
    public bool LooksCutShort => SourceTypes.Find(Type)?.HasFullText == true && Articles.Summaries.AreMostOf(Statuses);

    /// <summary>The feeds to choose from, if the address is a page that names several.</summary>
    public IReadOnlyList<OfferedFeed> Feeds { get; init; } = [];

    /// <summary>The lists to choose from, the likeliest first, if the source is a page with no feed.</summary>
    public IReadOnlyList<OfferedList> Lists { get; init; } = [];
}

/// <summary>A list of links that a page has, with the selectors that read it.</summary>
public sealed record OfferedList(string ItemSelector, string? LinkSelector, int Count, string FirstTitle);

/// <summary>A feed that a page names.</summary>
/// <param name="Title">Empty if the page gives none.</param>
public sealed record OfferedFeed(string Url, string Title);
