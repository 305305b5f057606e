using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Stories;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Dashboard.Reading;
using BusyBirdNet.Tests.Storage;

namespace BusyBirdNet.Tests.Dashboard;

public sealed class ReadingListTests
{
    [Theory]
    [InlineData(1, false, false)]
    [InlineData(2, true, false)]
    [InlineData(3, false, true)]
    [InlineData(4, true, true)]
    public async Task A_visit_lists_each_status_once_and_in_order_while_others_arrive_are_acked_and_go(
        int seed,
        bool oldestFirst,
        bool showAcked
    )
    {
        using var store = new OpenStore();
        var random = new Random(seed);
        var next = 0;
        string NewStatus()
        {
            var id = next++;
            var createdAt = 100_000 + random.Next(40);
            var level = random.Next(6) / 4;
            var ackedAt = random.Next(4) == 0 ? "100000" : "null";
            var busybird = $$"""{"level":{{level}},"acked_at":{{ackedAt}}}""";
            return $$"""{"id":{{id}},"created_at":{{createdAt}},"busybird":{{busybird}}}""";
        }

        Task AddAsync(int count) => store.AddAsync([.. Enumerable.Range(0, count).Select(_ => NewStatus())]);

        await AddAsync(150);
        var freshSince = store.Statuses.LastSequence;
        await AddAsync(30);
        var view = ReadingView.Of(store.A) with { Settings = new TimelineSettings { PageSize = 3 } };
        var session = new ReadingSession(view.Key, 1, oldestFirst, showAcked, store.Statuses.LastSequence, freshSince);
        var expected = store
            .Statuses.List(new StatusQuery(store.A.Id) { ByDate = true, Reversed = oldestFirst }, int.MaxValue)
            .Where(entry => showAcked || !entry.IsAcked)
            .OrderBy(entry => entry.Sequence <= freshSince)
            .Select(entry => entry.Id)
            .ToList();

        var list = new ReadingList(store.Statuses, store.Get<StoryGroups>(), store.Get<Search>(), new());
        List<StatusEntry> Unfolded(Row row)
        {
            List<StatusEntry> entries = row.Entry is null
                ? [.. list.Unfold(view, session, row.Run!).Rows.SelectMany(Unfolded)]
                : [row.Entry];
            Assert.Equal(row.Entry is null ? row.Hidden : 1, entries.Count);
            return entries;
        }

        var listed = new List<string>();
        string? place = null;
        do
        {
            var page = list.GetPage(view, session, place);
            Assert.All(page.Rows.Where(row => row.Entry is not null), row => Assert.Equal(1, row.Entry!.Level));
            var entries = page.Rows.SelectMany(Unfolded).ToList();
            listed.AddRange(entries.Select(entry => entry.Id));
            await AddAsync(5);
            await store.Acks.AckUndoablyAsync(() => entries);
            await store.Statuses.DeleteAsync(store.A.Id, [listed[^1]]);
            place = page.Next;
        } while (place is not null);

        Assert.Equal(expected, listed);
    }
}
