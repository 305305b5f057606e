using System.Collections.Immutable;
using System.Text.Json;
using System.Text.Json.Serialization;
using BusyBirdNet.Sources.Http;

namespace BusyBirdNet.Sources.Polling;

// The documents that SourceDocuments reads and writes. The names of their properties are part of the store's format.

/// <summary>A source that was added outside the configuration file.</summary>
/// <param name="Settings">The settings without their secrets.</param>
/// <param name="Sealed">The rest of the settings, encrypted.</param>
/// <param name="UnreadAtFirst">The <see cref="TrackedSource.UnreadAtFirst"/>.</param>
internal sealed record StoredSource(
    string Id,
    int TimelineId,
    string IdScope,
    JsonElement Settings,
    string? Sealed,
    bool LacksSecrets = false,
    [property: JsonPropertyName("isHearsay")] bool IsFromThirdParty = false,
    int? UnreadAtFirst = null
);

/// <summary>How far the polling of a source has got.</summary>
/// <param name="Sealed">The <see cref="ResumePoint"/>, encrypted.</param>
/// <param name="Paused">For a managed source. It holds until the file's own value changes.</param>
/// <param name="Place">The resume point in the clear, as a backup has it.</param>
internal sealed record StoredProgress(
    string Id,
    string? Sealed,
    string? Title,
    string? Type,
    SourceHealth Health,
    bool Paused,
    bool PausedInFile,
    ResumePoint? Place = null,
    Uri? Icon = null
);

/// <summary>A source's cursor, with what tells whether its settings have changed since.</summary>
/// <param name="Subject">The <see cref="TrackedSource.SubjectHash"/>.</param>
/// <param name="Request">The <see cref="TrackedSource.RequestHash"/>.</param>
/// <param name="Moves">The <see cref="TrackedSource.Redirects"/>.</param>
internal sealed record ResumePoint(
    string Subject,
    string Request,
    TimeSpan Every,
    ImmutableDictionary<string, JsonElement> Cursor,
    ImmutableDictionary<string, FetchTarget> Moves
);

/// <summary>A packed <see cref="ListedIds"/>.</summary>
internal sealed record StoredListedIds(byte[] Hashes);
