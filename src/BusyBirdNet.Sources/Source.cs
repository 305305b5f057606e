using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Sources;

/// <summary>A feed or a network's stream that is polled into a timeline.</summary>
/// <param name="Managed">The configuration file names it, so elsewhere it can only be paused and resumed.</param>
public sealed record Source(string Id, int TimelineId, SourceSettings Settings, bool Managed, SourceHealth Health)
{
    public string Id
    {
        get;
        init
        {
            field = value;
            Hash = SourceHash.Of(value);
        }
    } = Id;

    /// <summary>The <see cref="SourceHash"/> by which the entries of its statuses name it.</summary>
    public long Hash { get; private init; } = SourceHash.Of(Id);

    /// <summary>The name in its settings, else the title that it gives itself, else its host.</summary>
    public string Title => TitleOf(Settings, FetchedTitle);

    /// <summary>The type in its settings, else the one that was detected; null until then.</summary>
    public string? Type => Settings.Type ?? DetectedType;

    /// <summary>The picture that the feed gives for itself, if it gives one.</summary>
    public Uri? Icon { get; init; }

    /// <summary>Its last poll failed, and it has not been paused.</summary>
    public bool IsFailing => Health.Error is not null && !Settings.Paused;

    internal string? DetectedType { get; init; }

    /// <summary>The title that the feed or stream gives itself.</summary>
    internal string? FetchedTitle { get; init; }

    internal static string TitleOf(SourceSettings settings, string? fetchedTitle)
    {
        if (!string.IsNullOrWhiteSpace(settings.Name))
        {
            return settings.Name;
        }

        if (fetchedTitle is not null)
        {
            return fetchedTitle;
        }

        return settings.IsLocalFile ? Path.GetFileName(settings.Address.LocalPath) : settings.Address.Host;
    }
}

/// <summary>A source as the configuration file names it.</summary>
public sealed record ConfiguredSource(string TimelineName, SourceSettings Settings);
