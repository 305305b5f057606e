using BusyBirdNet.Cards;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources;
using BusyBirdNet.Web;

namespace BusyBirdNet.Dashboard.Reading;

/// <summary>Finds the source that an entry came from, by its <see cref="StatusEntry.Source"/>.</summary>
internal sealed class SourceLinks
{
    private readonly SourceCatalog sources;
    private readonly Lock sync = new();
    private Dictionary<long, string>? idsByHash;

    public SourceLinks(SourceCatalog sources)
    {
        this.sources = sources;
        sources.Changed += () => Volatile.Write(ref idsByHash, null);
    }

    /// <summary>Null if no source brought the status, or if that source has been removed.</summary>
    public SourceLink? Find(StatusEntry entry, Timeline timeline)
    {
        if (entry.Source == SourceHash.None || FindId(entry.Source) is not { } id)
        {
            return null;
        }

        var source = sources.Find(id);
        return source is null ? null : new SourceLink(source.Title, timeline.SourcePath(id), source.Icon);
    }

    private string? FindId(long hash)
    {
        lock (sync)
        {
            var ids = idsByHash ?? sources.All.ToDictionary(source => SourceHash.Of(source.Id), source => source.Id);
            idsByHash = ids;
            return ids.GetValueOrDefault(hash);
        }
    }
}
