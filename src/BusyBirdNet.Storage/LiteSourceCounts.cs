using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Storage.Index;

namespace BusyBirdNet.Storage;

/// <summary>Reads the counts of each source from the index in memory.</summary>
internal sealed class LiteSourceCounts(StatusIndex index) : ISourceCounts
{
    public UnackedCounts Unacked(int timelineId, long source) =>
        index.Read(timelineId, timeline => timeline.BySource.GetValueOrDefault(source)?.Counts ?? UnackedCounts.None);

    public IReadOnlyDictionary<long, SourceTotals> Totals(int timelineId) =>
        index.Read(timelineId, timeline => timeline.BySource.ToDictionary(pair => pair.Key, pair => pair.Value.Totals));
}
