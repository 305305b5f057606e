using BusyBirdNet.Core.Queries;
using BusyBirdNet.Sources.Pictures;

namespace BusyBirdNet.Dashboard.Shell;

/// <summary>
/// A number that changes with the sidebar's rows, their names or their icons, but not with their counts. The script
/// fetches the rows again when it differs from the one that they were rendered with.
/// </summary>
internal static class SidebarShape
{
    public static int Of(IEnumerable<SavedView> views, IEnumerable<TimelineNode> nodes)
    {
        var hash = new HashCode();
        foreach (var view in views)
        {
            hash.Add(view);
        }

        foreach (var node in nodes)
        {
            hash.Add((node.Timeline.Id, node.Timeline.Name));
            foreach (var source in node.Sources)
            {
                hash.Add((source.Id, source.Title, source.Icon, SiteIconFinder.IsNeededFor(source)));
            }
        }

        return hash.ToHashCode();
    }
}
