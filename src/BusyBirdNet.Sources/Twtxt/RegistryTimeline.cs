using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Sources.Twtxt;

/// <summary>The timeline of this instance's registry. A host without a registry need not register one.</summary>
/// <param name="name">Empty while the registry is off.</param>
public sealed class RegistryTimeline(string name, TimelineCatalog timelines, SourceCatalog sources)
{
    internal bool Holds(string? sourceId) =>
        name.Length > 0
        && sourceId is not null
        && timelines.Find(name) is { } timeline
        && sources.Find(sourceId)?.TimelineId == timeline.Id;
}
