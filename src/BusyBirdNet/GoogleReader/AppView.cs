using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources;

namespace BusyBirdNet.GoogleReader;

/// <summary>The folders, feeds and labels that one token sees, for the length of a request.</summary>
internal sealed class AppView(
    IReadOnlyList<Timeline> folders,
    int threshold,
    string baseAddress,
    SourceCatalog sources,
    IStatusStore store
)
{
    private const int MaxLevelLabels = 10;

    private readonly Dictionary<int, Timeline> foldersById = folders.ToDictionary(folder => folder.Id);

    public IReadOnlyList<Timeline> Folders => folders;

    public int Threshold => threshold;

    public AppFeeds Feeds => field ??= new AppFeeds(folders, sources.All, baseAddress);

    /// <summary>The levels that have a label, lowest first.</summary>
    public IReadOnlyList<int> LabelledLevels => field ??= ChooseLabelledLevels();

    public Timeline? FindFolder(string name) =>
        folders.FirstOrDefault(folder => folder.Name == name)
        ?? folders.FirstOrDefault(folder => folder.Name == name.Replace('+', ' '));

    public Timeline RequireFolder(string name) =>
        FindFolder(name) ?? throw new RefusedException($"There is no folder {Excerpt.Quote(name)}.", Refusal.NotFound);

    /// <summary>Where a feed goes that an app puts in no folder. It is never a public timeline.</summary>
    public Timeline DefaultFolder(IEnumerable<Timeline>? except = null) =>
        folders.Except(except ?? []).FirstOrDefault(folder => !folder.Settings.Public)
        ?? throw new RefusedException("There is no private timeline to put the feeds in.", Refusal.Conflict);

    /// <summary>
    /// The items with these ids, at any level, as an app may hold one that has sunk below the threshold since.
    /// </summary>
    public IEnumerable<StatusEntry> FindItems(IEnumerable<string> ids)
    {
        var parsed = ids.Select(ItemId.Parse).Distinct().ToList();
        var entries = parsed.Select(id => id.FindIn(store)).OfType<StatusEntry>();
        return entries.Where(entry => foldersById.ContainsKey(entry.TimelineId));
    }

    /// <summary>Null for a state, a label or a feed that is not known.</summary>
    public ItemStream? FindStream(string streamId)
    {
        var id = StreamIds.Normalize(streamId);
        var all = new StatusQuery([.. foldersById.Keys]) { MinLevel = threshold, ByDate = true };
        if (id.StartsWith(StreamIds.FeedPrefix, StringComparison.Ordinal))
        {
            return Feeds.Find(id) is { } feed ? StreamOf(feed) : null;
        }

        if (id.StartsWith(StreamIds.LabelPrefix, StringComparison.Ordinal))
        {
            return FindLabel(StreamIds.LabelName(id), all);
        }

        return id switch
        {
            StreamIds.ReadingList => new ItemStream(all),
            StreamIds.Read => new ItemStream(all with { AckState = AckState.Acked }),
            StreamIds.Unread or StreamIds.KeptUnread => new ItemStream(all with { AckState = AckState.Unacked }),

            // An app removes the star of whatever this list lacks, so the threshold does not apply.
            StreamIds.Starred => new ItemStream(all with { MinLevel = int.MinValue, KeptOnly = true }, entry =>
                entry.IsStarred
            ),
            _ => null,
        };
    }

    public ItemStream StreamOf(AppFeed feed)
    {
        var query = new StatusQuery(feed.Folder.Id) { MinLevel = threshold, ByDate = true };
        if (feed.Source is not null)
        {
            return new ItemStream(query with { Source = feed.Source.Hash });
        }

        return new ItemStream(query, entry => Feeds.Of(entry) == feed);
    }

    private ItemStream? FindLabel(string name, StatusQuery all)
    {
        if (FindFolder(name) is { } folder)
        {
            return new ItemStream(all with { TimelineIds = [folder.Id] });
        }

        if (StreamIds.LevelOf(name) is { } level)
        {
            return new ItemStream(all with { MinLevel = Math.Max(level, threshold) });
        }

        return null;
    }

    private List<int> ChooseLabelledLevels()
    {
        var present = folders.SelectMany(folder => store.Levels(folder.Id)).Distinct();
        var levels = present.Where(level => level >= threshold).Order().ToList();

        // Ordinary items need no label, unless there are lower ones to tell them from.
        var telling = levels.Where(level => level > 0 || (level == 0 && levels[0] < 0));
        var labelled = telling.Where(level => FindFolder(StreamIds.LabelName(StreamIds.OfLevel(level))) is null);
        return [.. labelled.Take(MaxLevelLabels)];
    }
}
