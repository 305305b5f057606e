using System.Text.Json;

namespace BusyBirdNet.Sources;

/// <param name="Managed">Named in the configuration file, and so only to be paused and resumed elsewhere.</param>
public sealed record Source(string Id, int TimelineId, SourceSettings Settings, bool Managed, SourceHealth Health)
{
    /// <summary>Its name, else the title that it gives itself, else its host.</summary>
    public string Title => TitleOf(Settings, OwnTitle);

    /// <summary>The type in its settings, else the one that it was found to have; null until then.</summary>
    public string? Type => Settings.Type ?? FoundType;

    internal string? FoundType { get; init; }

    internal string? OwnTitle { get; init; }

    internal static string TitleOf(SourceSettings settings, string? ownTitle) =>
        string.IsNullOrWhiteSpace(settings.Name)
            ? ownTitle ?? (settings.IsLocalFile ? Path.GetFileName(settings.Address.LocalPath) : settings.Address.Host)
            : settings.Name;
}

/// <param name="NextPoll">Null while paused.</param>
/// <param name="Error">Why the last poll failed, in one plain sentence; null if it did not.</param>
/// <param name="Failures">In a row.</param>
public sealed record SourceHealth(
    DateTimeOffset? LastAttempt = null,
    DateTimeOffset? LastSuccess = null,
    DateTimeOffset? NextPoll = null,
    string? Error = null,
    int Failures = 0,
    bool Polling = false
)
{
    /// <summary>The error will not pass by itself: the source needs a login, or a new one.</summary>
    public bool NeedsLogin { get; init; }

    /// <summary>The first of the failures in a row.</summary>
    public DateTimeOffset? FailingSince { get; init; }

    /// <summary>Its server has asked for no request before this.</summary>
    public DateTimeOffset? WaitUntil { get; init; }

    /// <summary>The latest of the past week.</summary>
    public SourceGap? Gap { get; init; }
}

/// <summary>Statuses that a source could not get.</summary>
public sealed record SourceGap(DateTimeOffset At, string Cause);

/// <param name="Settings">A source that follows them.</param>
public sealed record FoundUser(string Name, SourceSettings Settings);

/// <summary>A source as the configuration file names it.</summary>
public sealed record ConfiguredSource(string TimelineName, SourceSettings Settings);

/// <param name="Url">Where the statuses were found, which for a page is the feed that it links to.</param>
/// <param name="Count">How many statuses it lists.</param>
/// <param name="Statuses">The first few.</param>
/// <param name="Settings">With the type and keys that were found.</param>
public sealed record SourcePreview(
    string Type,
    string Url,
    string Title,
    int Count,
    IReadOnlyList<JsonElement> Statuses,
    SourceSettings Settings
);

/// <summary>A failed poll. The message is one plain sentence that holds no secret.</summary>
public sealed class SourceException(string message) : Exception(message)
{
    public bool NeedsLogin { get; init; }

    /// <summary>The HTTP status of a refusal.</summary>
    internal int? Status { get; init; }

    /// <summary>The name that the server gave its error. It is compared, and never shown.</summary>
    internal string? Code { get; init; }
}
