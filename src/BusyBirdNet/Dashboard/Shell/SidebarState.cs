using BusyBirdNet.Core.Queries;
using BusyBirdNet.Text;

namespace BusyBirdNet.Dashboard.Shell;

/// <summary>What can change on a row of the sidebar while it is shown.</summary>
/// <param name="Key">Names the row to <c>sidebar-counts.js</c>.</param>
/// <param name="Count">The number as it is shown; empty for none.</param>
public sealed record SidebarState(string Key, string Count, bool IsFailing = false)
{
    internal bool IsBlank => Count.Length == 0 && !IsFailing;

    internal static SidebarState OfAll(IEnumerable<TimelineNode> nodes)
    {
        var unread = nodes.Where(node => !node.Timeline.Settings.Hidden).Sum(node => node.Unread);
        return new SidebarState("all", Format(unread));
    }

    internal static SidebarState OfFailing(int count) => new("failing", Format(count));

    internal static SidebarState Of(TimelineNode node) => new($"timeline-{node.Timeline.Id}", Format(node.Unread));

    internal static SidebarState Of(SourceNode node) =>
        new($"source-{node.Source.Id}", Format(node.Unread), node.Source.IsFailing);

    internal static SidebarState Of(SavedView view, int unread)
    {
        var count = unread > SavedViewCounts.MaxCount ? $"{Format(SavedViewCounts.MaxCount)}+" : Format(unread);
        return new SidebarState($"view-{view.Id}", count);
    }

    private static string Format(int count) => count == 0 ? "" : Wording.Number(count);
}
