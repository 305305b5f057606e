using System.Text.Json;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Tests.Storage;

/// <summary>
/// Compares the store with a <see cref="TimelineModel"/>, through random adds, edits, acks, removals and restarts.
/// </summary>
public sealed class StoreModelTests
{
    // The last two sort one way as UTF-8 and the other as UTF-16.
    private static readonly string[] Stems = ["a", "A", "", "é", " b", "\uFF5E", "😀"];

    // The last is rare, so that its statuses are all gone now and then.
    private static readonly string?[] SourceIds = [null, null, "one", "one", "one", "One", "One", "One", "rare"];

    [Theory]
    [InlineData(1, 0, 6)]
    [InlineData(2, 5, 6)]
    [InlineData(3, 12, 12)]
    [InlineData(4, 0, 1500)]
    [InlineData(5, 700, 1500)]
    public async Task Order_paging_acks_and_counts_match_the_model_across_restarts(
        int seed,
        int keepAcked,
        int idsPerStem
    )
    {
        using var store = new OpenStore(keepAcked);
        var random = new Random(seed);
        TimelineModel[] models = [new("a", keepAcked), new("b", keepAcked)];

        var steps = idsPerStem > 100 ? 80 : 250;
        for (var number = 0; number < steps; number++)
        {
            var model = models[random.Next(4) == 0 ? 1 : 0];
            var step = new Step(store, model, random, idsPerStem);
            await step.ChangeBothAsync(text: $"{number}");
            step.Compare();
        }

        store.Restart();
        foreach (var model in models)
        {
            var stored = store.Statuses.List(new StatusQuery(store.Timelines.Find(model.Name)!.Id), int.MaxValue);
            Assert.NotEmpty(stored);
            Assert.Equal(
                model.Ordered().Select(row => row.Text),
                stored.Select(entry => JsonElement.Parse(store.Json(entry)).Text("text"))
            );
        }
    }

    private static JsonElement ToJson(ModelRow row)
    {
        var status = new
        {
            id = row.Id,
            created_at = row.CreatedAt,
            text = row.Text,
            busybird = new
            {
                level = row.Level,
                acked_at = row.AckedAt,
                title = row.Titled ? "A title" : null,
                source = new { id = row.SourceId },
            },
        };
        return JsonSerializer.SerializeToElement(status);
    }

    private static bool IsInState(ModelRow row, AckState state) =>
        state == AckState.Any || (state == AckState.Acked) == row.AckedAt.HasValue;

    private static SourceTotals TotalsOf(IEnumerable<ModelRow> rows) =>
        new(rows.Count(), Unacked: rows.Count(row => row.AckedAt is null), Opened: rows.Count(row => row.Opened));

    private static void AssertCounts(IEnumerable<ModelRow> rows, UnackedCounts counts)
    {
        var unackedByLevel = rows.Where(row => row.AckedAt is null).CountBy(row => row.Level);
        Assert.Equal(
            unackedByLevel.OrderByDescending(level => level.Key).Select(level => (level.Key, level.Value)),
            counts.Levels.Select(level => (level.Level, level.Count))
        );
    }

    /// <summary>One random change to a timeline and its model, and the comparison of the two after it.</summary>
    private sealed class Step(OpenStore store, TimelineModel model, Random random, int idsPerStem)
    {
        private readonly Timeline timeline = store.Timelines.Find(model.Name)!;

        private long Now => store.Clock.GetUtcNow().ToUnixTimeSeconds();

        public async Task ChangeBothAsync(string text)
        {
            string[] ids = [.. Enumerable.Range(0, random.Next(4)).Select(_ => LikelyId())];
            IEnumerable<StatusEntry> FindAll() => store.Statuses.FindAll(timeline.Id, ids);

            switch (random.Next(17))
            {
                case < 5:
                    var rowCount = random.Next(idsPerStem);
                    ModelRow[] rows = [.. Enumerable.Range(0, rowCount).Select(_ => NewRow(AnyId(), text))];
                    var fromSource = random.Next(2) == 0;
                    var added = await store.Intake.AddAsync(timeline, rows.Select(ToJson), fromSource);
                    Assert.Equal(model.Add(rows, fromSource), added);
                    break;
                case < 8:
                    var request = NewAckRequest(ids);
                    Assert.Equal(model.Ack(request, Now), await store.Acks.AckAsync(timeline, request));
                    break;
                case 8:
                    Assert.Equal(model.Unack(ids), await store.Acks.UnackAsync(FindAll));
                    break;
                case 9:
                    var starred = await store.Statuses.UpdateAsync(FindAll, entry => entry.WithStar(true));
                    Assert.Equal(model.Star(ids), starred.Count);
                    break;
                case 10:
                    Assert.Equal(model.Delete(ids), await store.Statuses.DeleteAsync(timeline.Id, ids));
                    break;
                case 11:
                    store.Restart();
                    break;
                case 12:
                    var opened = await store.Statuses.UpdateAsync(FindAll, entry => entry.AsOpened());
                    Assert.Equal(model.Open(ids), opened.Count);
                    break;
                case 13 or 14:
                    var later = NewRow(LikelyId(), text);
                    Assert.Equal(model.Edit(later), await store.Intake.EditAsync(timeline, [ToJson(later)]));
                    break;
                default:
                    store.Clock.Advance(TimeSpan.FromSeconds(1));
                    break;
            }
        }

        public void Compare()
        {
            var maxId = random.Next(3) == 0 ? null : LikelyId();
            var state = (AckState)random.Next(3);
            var minLevel = random.Next(-2, 2);
            var count = random.Next(1, 30);

            var all = model.Ordered();
            CompareEntries(all);
            CompareCounts(all);
            CompareSourceCounts(all);
            ComparePage(all, state, maxId, minLevel, count);

            var query = NewQuery(state, maxId, maxLevel: minLevel + 1);
            CompareList(all, query, count);
            CompareCountUpToRandomRow(query);
        }

        /// <summary>The rows in the query's direction, from the one that it starts at.</summary>
        private static List<ModelRow> Onward(IEnumerable<ModelRow> rows, StatusQuery query)
        {
            var directed = query.Reversed ? rows.Reverse() : rows;
            var firstId = query.From?.Id;
            return [.. directed.SkipWhile(row => firstId is not null && row.Id != firstId)];
        }

        private string AnyId() => $"{Stems[random.Next(Stems.Length)]}{random.Next(idsPerStem)}";

        /// <summary>Four times in five, the id of a stored status.</summary>
        private string LikelyId() =>
            model.Rows.Count > 0 && random.Next(5) > 0 ? model.Rows[random.Next(model.Rows.Count)].Id : AnyId();

        private long? Sometimes(long value) => random.Next(3) == 0 ? value : null;

        private ModelRow NewRow(string id, string text) =>
            new(
                Id: id,
                CreatedAt: Now - random.Next(idsPerStem),
                Level: random.Next(-1, 2),
                AckedAt: random.Next(5) == 0 ? Now - random.Next(4) : null,
                Starred: false,
                Text: text
            )
            {
                SourceId = SourceIds[random.Next(SourceIds.Length)],
                Titled = random.Next(2) == 0,
                ArrivedAt = Now,
            };

        private long? SometimesSource() => Sometimes(SourceHash.Of(SourceIds[random.Next(SourceIds.Length)] ?? "none"));

        private AckRequest NewAckRequest(string[] someIds)
        {
            var ids = random.Next(3) > 0 ? someIds : null;
            var maxId = random.Next(2) == 0 ? LikelyId() : null;
            var minLevel = random.Next(-2, 2);
            var before = Sometimes(Now - random.Next(idsPerStem));
            return new AckRequest(ids, maxId, minLevel)
            {
                Source = SometimesSource(),
                Before = before is null ? null : DateTimeOffset.FromUnixTimeSeconds(before.Value),
            };
        }

        private StatusQuery NewQuery(AckState state, string? fromId, int maxLevel) =>
            new(timeline.Id)
            {
                AckState = state,
                MaxLevel = maxLevel,
                Source = SometimesSource(),
                ByDate = random.Next(2) == 0,
                Reversed = random.Next(2) == 0,
                From = fromId is null ? null : store.Statuses.Find(timeline.Id, fromId),
                UpTo = Sometimes(random.NextInt64(store.Statuses.LastSequence + 1)) ?? long.MaxValue,
                Since = Sometimes(random.NextInt64(store.Statuses.LastSequence + 1)),
                AckedSince = Sometimes(Now - random.Next(4)),
            };

        private void CompareEntries(List<ModelRow> all)
        {
            var stored = store.Statuses.List(new StatusQuery(timeline.Id), int.MaxValue);
            Assert.Equal(
                all.Select(row => (row.Id, row.Level, row.AckedAt ?? StatusEntry.Unacked, row.Starred)),
                stored.Select(entry => (entry.Id, entry.Level, entry.AckedAt, entry.IsStarred))
            );
            Assert.Equal(
                all.Select(row => (row.Source, row.ArrivedAt, row.Titled, row.Opened)),
                stored.Select(entry => (entry.Source, entry.ArrivedAt, entry.IsTitled, entry.IsOpened))
            );
            Assert.Equal(
                all.Select(row => row.AckedInBulk),
                stored.Select(entry => entry.Traits.HasFlag(StatusTraits.AckedInBulk))
            );
        }

        private void CompareCounts(List<ModelRow> all) => AssertCounts(all, store.Statuses.Counts(timeline.Id));

        private void CompareSourceCounts(List<ModelRow> all)
        {
            var counts = store.Get<ISourceCounts>();
            var rowsBySource = all.Where(row => row.SourceId is not null).ToLookup(row => row.Source);
            Assert.Equal(rowsBySource.ToDictionary(rows => rows.Key, TotalsOf), counts.Totals(timeline.Id));
            foreach (var source in SourceIds.OfType<string>().Distinct().Select(SourceHash.Of))
            {
                AssertCounts(rowsBySource[source], counts.Unacked(timeline.Id, source));
            }
        }

        private void ComparePage(List<ModelRow> all, AckState state, string? maxId, int minLevel, int count)
        {
            var expected = all.Where(row => IsInState(row, state))
                .SkipWhile(row => maxId is not null && row.Id != maxId)
                .Where(row => row.Level >= minLevel)
                .Take(count);
            var page = store.Statuses.Page(timeline.Id, state, maxId, minLevel, count);
            Assert.Equal(expected.Select(row => row.Id), page.Select(entry => entry.Id));
        }

        private void CompareList(List<ModelRow> all, StatusQuery query, int count)
        {
            var rows = Onward(query.ByDate ? model.ByDate() : all, query);
            var expected = rows.Where(row => Matches(row, query)).Take(count);
            Assert.Equal(expected.Select(row => row.Id), store.Statuses.List(query, count).Select(entry => entry.Id));
        }

        // A count goes by date, and leaves out the rows at both of its ends.
        private void CompareCountUpToRandomRow(StatusQuery query)
        {
            var beyond = Onward(model.ByDate(), query);
            if (query.From is not null)
            {
                beyond.RemoveAt(0);
            }

            var end = random.Next(beyond.Count + 1);
            var endEntry = end == beyond.Count ? null : store.Statuses.Find(timeline.Id, beyond[end].Id);
            Assert.Equal(beyond.Take(end).Count(row => Matches(row, query)), store.Statuses.Count(query, endEntry));
        }

        private bool Matches(ModelRow row, StatusQuery query)
        {
            // A comparison with null is false, so a bound that is not set excludes nothing.
            var wasAckedTooEarly = row.AckedAt < query.AckedSince;
            var isOfOtherSource = query.Source is not null && row.Source != query.Source;
            if (!IsInState(row, query.AckState) || row.Level > query.MaxLevel || wasAckedTooEarly || isOfOtherSource)
            {
                return false;
            }

            var arrival = store.Statuses.Find(timeline.Id, row.Id)!.Sequence;
            var arrivedTooEarly = arrival <= query.Since;
            return arrival <= query.UpTo && !arrivedTooEarly;
        }
    }
}
