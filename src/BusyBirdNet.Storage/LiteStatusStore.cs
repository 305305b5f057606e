using System.Text;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Storage.Files;
using BusyBirdNet.Storage.Index;

namespace BusyBirdNet.Storage;

internal sealed class LiteStatusStore : IStatusStore
{
    /// <summary>How many ids of removed statuses a timeline remembers.</summary>
    public const int RememberedIds = 50_000;

    // Long removals go in steps, so that other writes get their turn.
    private const int RemovalStep = 2_000;

    // For bodies that have no place: those still in the log, edited, or longer than a page.
    private readonly RecentCache<(long Sequence, ushort Revision), byte[]> bodies = new(6 << 20, body => body.Length);
    private readonly Database database;
    private readonly StatusIndex index;
    private readonly Writer writer;

    public LiteStatusStore(Database database, StatusIndex index, Writer writer, string identity)
    {
        (this.database, this.index, this.writer, Identity) = (database, index, writer, identity);
        writer.Committed += Announce;
    }

    public event Action<StatusChange>? Changed;

    public long LastSequence => index.LastSequence;

    public string Identity { get; }

    public string? Fault => database.Fault;

    public UnackedCounts Counts(int timelineId) => index.Read(timelineId, timeline => timeline.Counts);

    public IReadOnlySet<int> Levels(int timelineId) =>
        index.Read(timelineId, timeline => timeline.Shelves.Keys.Select(shelf => shelf.Level).ToHashSet());

    public IReadOnlyDictionary<string, int> UnackedAuthors(int timelineId) =>
        index.Read(timelineId, timeline => new Dictionary<string, int>(timeline.UnackedAuthors));

    public StatusEntry? Find(int timelineId, string id) => Live(index.Find(timelineId, Encoding.UTF8.GetBytes(id)));

    public StatusEntry? Find(long sequence) => Live(index.Find(sequence));

    public bool Knows(int timelineId, string id) => index.Find(timelineId, Encoding.UTF8.GetBytes(id)) is not null;

    public IReadOnlyList<StatusEntry> List(StatusQuery query, int count) => index.List(query, count);

    public IReadOnlyList<StatusEntry> Arrived(StatusQuery query, long after, int count) =>
        index.Arrived(query, after, count);

    public int Count(StatusQuery query, StatusEntry? before = null) =>
        index.Count(query with { ByDate = true }, before);

    public Status? Load(StatusEntry entry)
    {
        var key = (entry.Sequence, entry.Revision);
        if (
            (
                (index.Place(entry.Sequence) is { Length: > 0 } place ? database.ReadBody(entry.Sequence, place) : null)
                ?? bodies.Find(key)
            ) is
            { } body
        )
        {
            return new Status(entry, body);
        }

        return database.Read(engine => engine.Body(entry.Sequence)) is { } stored
            ? new Status(entry, bodies.Keep(key, stored))
            : null;
    }

    public IReadOnlyList<StatusEntry> Story(long story, IEnumerable<int> timelineIds, int count) =>
        [
            .. timelineIds
                .SelectMany(id => index.Read(id, timeline => timeline.Story(story).Take(count).ToList()))
                .Take(count),
        ];

    public Task<IReadOnlyList<StatusEntry>> AddAsync(IReadOnlyList<Status> statuses, bool reviveDeleted) =>
        writer.RunAsync<IReadOnlyList<StatusEntry>>(
            commit =>
                [
                    .. statuses
                        .Select(status =>
                        {
                            var (entry, known) = (
                                status.Entry,
                                index.Find(status.Entry.TimelineId, status.Entry.Utf8Id)
                            );
                            return known is null || (reviveDeleted && known.Traits == StatusTraits.Deleted)
                                ? commit.TryAdd(entry, status.Body, known)
                                : null;
                        })
                        .OfType<StatusEntry>(),
                ],
            shares: true
        );

    public Task<int> EditAsync(int timelineId, IReadOnlyList<Status> statuses) =>
        writer.RunAsync(commit =>
        {
            foreach (var (entry, body) in statuses.DistinctBy(status => status.Entry.Id))
            {
                if (
                    Live(index.Find(timelineId, entry.Utf8Id)) is { } before
                    && Load(before) is { } stored
                    && !stored.Body.AsSpan().SequenceEqual(body)
                )
                {
                    commit.Change(
                        before,
                        before with
                        {
                            Author = entry.Author,
                            ReadingSeconds = entry.ReadingSeconds,
                            Story = entry.Story,
                            Revision = (ushort)(before.Revision + 1),
                        }
                    );
                    commit.OtherWrites.Add(engine => engine.Bodies().Update(Tables.Row(before.Sequence, body)));
                }
            }

            return commit.Changes.Count;
        });

    public Task<IReadOnlyList<StatusEntry>> UpdateAsync(
        Func<IEnumerable<StatusEntry>> select,
        Func<StatusEntry, StatusEntry> change
    ) =>
        writer.RunAsync<IReadOnlyList<StatusEntry>>(commit =>
        {
            foreach (var before in this.FindAll(select().Select(entry => entry.Sequence).Distinct()))
            {
                if (change(before) is var after && after != before)
                {
                    commit.Change(before, after);
                }
            }

            return [.. commit.Changes.Select(changed => changed.Entry)];
        });

    public Task<int> DeleteAsync(int timelineId, IReadOnlyList<string> ids) =>
        writer.RunAsync(commit =>
            Remove(commit, timelineId, [.. this.FindAll(timelineId, ids).Distinct()], StatusTraits.Deleted)
        );

    public async Task TrimAsync(int timelineId, int keep)
    {
        int Excess() => Math.Clamp(index.Read(timelineId, timeline => timeline.Trimmable) - keep, 0, RemovalStep);

        var last = new StatusQuery(timelineId) { AckState = AckState.Acked, Reversed = true };
        while (Excess() > 0)
        {
            await writer.RunAsync(commit =>
                Remove(commit, timelineId, index.List(last, Excess(), shelf => !shelf.Kept), StatusTraits.Trimmed)
            );
        }
    }

    public async Task ClearAsync(int timelineId)
    {
        while (index.Read(timelineId, timeline => timeline.All.Any()))
        {
            await writer.RunAsync(commit =>
            {
                index
                    .Read(timelineId, timeline => timeline.All.Take(RemovalStep).ToList())
                    .ForEach(entry => commit.Change(entry, null));
                return 0;
            });
        }
    }

    private static StatusEntry? Live(StatusEntry? entry) => entry is { IsGone: false } ? entry : null;

    private int Remove(PendingCommit commit, int timelineId, List<StatusEntry> entries, StatusTraits reason)
    {
        index
            .Read(timelineId, timeline =>
                timeline
                    .Gone.Walk(null, reversed: false)
                    .Take(timeline.Gone.Count + entries.Count - RememberedIds)
                    .Select(row => row.ToEntry())
                    .ToList()
            )
            .ForEach(forgotten => commit.Change(forgotten, null));
        entries.ForEach(entry =>
            commit.Change(
                entry,
                new StatusEntry
                {
                    Sequence = entry.Sequence,
                    TimelineId = timelineId,
                    Utf8Id = entry.Utf8Id,
                    Traits = reason,
                }
            )
        );
        return entries.Count;
    }

    private void Announce(PendingCommit commit)
    {
        commit.Arrivals.ForEach(status => bodies.Keep((status.Entry.Sequence, status.Entry.Revision), status.Body));
        foreach (var timeline in commit.Changes.GroupBy(change => change.Entry.TimelineId))
        {
            Changed?.Invoke(
                new StatusChange(
                    timeline.Key,
                    [.. timeline.Where(change => change.OutdatesBody).Select(change => change.Entry.Sequence)],
                    [
                        .. timeline
                            .Where(change => change is { Before.IsGone: false, After.IsGone: false })
                            .Select(change => change.Entry.Sequence),
                    ]
                )
            );
        }
    }
}
