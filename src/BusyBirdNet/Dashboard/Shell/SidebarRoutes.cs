using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Web;
using Microsoft.AspNetCore.Http.HttpResults;

namespace BusyBirdNet.Dashboard.Shell;

/// <summary>What the sidebar's scripts ask for. A page holds only the sources of the timelines that are open.</summary>
internal static class SidebarRoutes
{
    public static void MapSidebar(this IEndpointRouteBuilder group)
    {
        group.MapPost("/sidebar/rows", RenderRows);
        group.MapPost("/sidebar/sources", ListSources);
        group.MapPost("/sidebar/next-unread", FindNextUnread);
    }

    private static RazorComponentResult RenderRows(SidebarRowsRequest request)
    {
        var parameters = new Dictionary<string, object?>
        {
            [nameof(SidebarRows.Here)] = request.Here,
            [nameof(SidebarRows.OpenIds)] = request.Open,
        };
        return new RazorComponentResult(typeof(SidebarRows), parameters);
    }

    private static List<SidebarTarget> ListSources(SourceTree tree) =>
        [.. ListInOrder(tree, current: null).Select(row => LinkTo(row.Timeline, row.Node))];

    /// <summary>The first source with something unread after the current row. After the last comes the first.</summary>
    private static NextUnreadReply FindNextUnread(NextUnreadRequest request, SourceTree tree, TimelineCatalog timelines)
    {
        var location = new SidebarLocation(request.Here, timelines);
        var rows = ListInOrder(tree, location.Timeline).ToList();
        var start = rows.FindIndex(row => row.Node.Source.Id == location.SourceId) + 1;
        if (start == 0 && location.Timeline is { } current)
        {
            start = CountSourcesBefore(current, tree);
        }

        var following = rows.Skip(start).Concat(rows.Take(start));
        var unread = following.Where(row => row.Node.Unread > 0 && row.Node.Source.Id != location.SourceId);
        return new NextUnreadReply(unread.Select(row => LinkTo(row.Timeline, row.Node)).FirstOrDefault());
    }

    private static int CountSourcesBefore(Timeline timeline, SourceTree tree)
    {
        var earlier = tree.ReadTimelines(timeline).TakeWhile(node => node.Timeline.Id != timeline.Id);
        return earlier.Sum(node => node.Sources.Count);
    }

    private static IEnumerable<(Timeline Timeline, SourceNode Node)> ListInOrder(SourceTree tree, Timeline? current) =>
        tree.ReadTimelines(current).SelectMany(tree.ListSources, (parent, node) => (parent.Timeline, node));

    private static SidebarTarget LinkTo(Timeline timeline, SourceNode node) =>
        new(node.Source.Title, timeline.SourcePath(node.Source.Id), timeline.Name);
}

/// <param name="Here">The page's address, relative to the base.</param>
/// <param name="Open">The ids of the timelines whose sources are wanted.</param>
internal sealed record SidebarRowsRequest(string Here, IReadOnlyList<int> Open);

/// <param name="Here">The page's address, relative to the base.</param>
internal sealed record NextUnreadRequest(string Here);

internal sealed record NextUnreadReply(SidebarTarget? Next);

internal sealed record SidebarTarget(string Name, string Href, string Timeline);
