using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources;

namespace BusyBirdNet.Dashboard.Shell;

/// <summary>Reads the timelines that the sidebar lists, with their sources and unread counts.</summary>
internal sealed class SourceTree(
    TimelineCatalog timelines,
    SourceCatalog sources,
    IStatusStore store,
    ISourceCounts sourceCounts
)
{
    /// <param name="current">It is listed even if it is hidden, and then last.</param>
    public List<TimelineNode> ReadTimelines(Timeline? current)
    {
        var listed = timelines.All.Where(timeline => !timeline.Settings.Hidden).ToList();
        if (current is { Settings.Hidden: true })
        {
            listed.Add(current);
        }

        var sourcesByTimeline = sources.All.ToLookup(source => source.TimelineId);
        return listed.ConvertAll(timeline => new TimelineNode(
            timeline,
            store.Counts(timeline.Id).Total,
            [.. sourcesByTimeline[timeline.Id]]
        ));
    }

    /// <summary>The timeline's sources, in no particular order.</summary>
    public IEnumerable<SourceNode> CountSources(TimelineNode node)
    {
        var totals = sourceCounts.Totals(node.Timeline.Id);
        int UnreadOf(Source source) => totals.GetValueOrDefault(source.Hash).Unacked;

        return node.Sources.Select(source => new SourceNode(source, UnreadOf(source)));
    }

    /// <summary>The timeline's sources in the sidebar's order, which is by name.</summary>
    public IEnumerable<SourceNode> ListSources(TimelineNode node) =>
        CountSources(node).OrderBy(child => child.Source.Title, StringComparer.InvariantCultureIgnoreCase);

    /// <summary>Counts in hidden timelines too, as the Sources page does.</summary>
    public int CountFailing() => sources.All.Count(source => source.IsFailing);
}

internal sealed record TimelineNode(Timeline Timeline, int Unread, IReadOnlyList<Source> Sources);

internal sealed record SourceNode(Source Source, int Unread);
