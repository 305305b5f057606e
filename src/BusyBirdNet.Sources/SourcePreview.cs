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
);
