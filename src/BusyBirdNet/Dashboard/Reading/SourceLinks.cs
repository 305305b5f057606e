using BusyBirdNet.Cards;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Pictures;
using BusyBirdNet.Sources;
using BusyBirdNet.Web;

namespace BusyBirdNet.Dashboard.Reading;

/// <summary>Finds the source that an entry came from, by its <see cref="StatusEntry.Source"/>.</summary>
internal sealed class SourceLinks(SourceCatalog sources, PictureLinks pictures)
{
    /// <summary>Null if no source brought the status, or if that source has been removed.</summary>
    public SourceLink? Find(StatusEntry entry, Timeline timeline)
    {
        var source = sources.FindByHash(entry.Source);
        return source is null
            ? null
            : new SourceLink(source.Title, timeline.SourcePath(source.Id), pictures.IconOf(source));
    }
}
