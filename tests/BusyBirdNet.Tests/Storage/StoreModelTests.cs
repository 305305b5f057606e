using System.Text;
using System.Text.Json;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Tests.Storage;

/// <summary>Holds the store against plain lists, through random adds, acks, removals and restarts.</summary>
public sealed class StoreModelTests
{
    // The last two sort one way as UTF-8 and the other as UTF-16.
    private static readonly string[] Stems = ["a", "A", "", "é", " b", "\uFF5E", "😀"];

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
        Model[] models = [new("a", keepAcked), new("b", keepAcked)];
        string AnyId() => $"{Stems[random.Next(Stems.Length)]}{random.Next(idsPerStem)}";

        for (var step = 0; step < (idsPerStem > 100 ? 80 : 250); step++)
        {
            var model = models[random.Next(4) == 0 ? 1 : 0];
            var timeline = store.Timelines.Find(model.Name)!;
            string LikelyId() =>
                model.Rows.Count > 0 && random.Next(5) > 0 ? model.Rows[random.Next(model.Rows.Count)].Id : AnyId();
            string[] SomeIds() => [.. Enumerable.Range(0, random.Next(4)).Select(_ => LikelyId())];
            var now = store.Clock.GetUtcNow().ToUnixTimeSeconds();
            var ids = SomeIds();
            switch (random.Next(14))
            {
                case < 5:
                    Row[] rows =
                    [
                        .. Enumerable
                            .Range(0, random.Next(idsPerStem))
                            .Select(_ => new Row(
                                AnyId(),
                                now - random.Next(idsPerStem),
                                random.Next(-1, 2),
                                random.Next(5) == 0 ? now - random.Next(4) : null,
                                false,
                                $"{step}"
                            )),
                    ];
                    var fromSource = random.Next(2) == 0;
                    Assert.Equal(
                        model.Add(rows, fromSource),
                        await store.Intake.AddAsync(timeline, rows.Select(ToJson), fromSource)
                    );
                    break;
                case < 8:
                    var request = new AckRequest(
                        random.Next(3) > 0 ? ids : null,
                        random.Next(2) == 0 ? LikelyId() : null,
                        random.Next(-2, 2)
                    );
                    Assert.Equal(model.Ack(request, now), await store.Acks.AckAsync(timeline, request));
                    break;
                case 8:
                    Assert.Equal(
                        model.Change(row => ids.Contains(row.Id), row => row with { AckedAt = null }),
                        await store.Acks.UnackAsync(() => store.Statuses.FindAll(timeline.Id, ids))
                    );
                    break;
                case 9:
                    var starred = await store.Statuses.UpdateAsync(
                        () => store.Statuses.FindAll(timeline.Id, ids),
                        entry => entry.WithStar(true)
                    );
                    Assert.Equal(
                        model.Change(row => ids.Contains(row.Id), row => row with { Starred = true }),
                        starred.Count
                    );
                    break;
                case 10:
                    Assert.Equal(model.Delete(ids), await store.Statuses.DeleteAsync(timeline.Id, ids));
                    break;
                case 11:
                    store.Restart();
                    break;
                default:
                    store.Clock.Advance(TimeSpan.FromSeconds(1));
                    break;
            }

            Compare(store, timeline, model, random, random.Next(3) == 0 ? null : LikelyId());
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

    private static void Compare(OpenStore store, Timeline timeline, Model model, Random random, string? maxId)
    {
        var all = model.Ordered();
        Assert.Equal(
            all.Select(row => (row.Id, row.Level, row.AckedAt ?? StatusEntry.Unacked, row.Starred)),
            store
                .Statuses.List(new StatusQuery(timeline.Id), int.MaxValue)
                .Select(entry => (entry.Id, entry.Level, entry.AckedAt, entry.IsStarred))
        );
        Assert.Equal(
            all.Where(row => row.AckedAt is null)
                .CountBy(row => row.Level)
                .OrderByDescending(level => level.Key)
                .Select(level => (level.Key, level.Value)),
            store.Statuses.Counts(timeline.Id).Levels.Select(level => (level.Level, level.Count))
        );

        var (state, minLevel, count) = ((AckState)random.Next(3), random.Next(-2, 2), random.Next(1, 30));
        bool InState(Row row) => state == AckState.Any || (state == AckState.Acked) == row.AckedAt.HasValue;
        Assert.Equal(
            all.Where(InState)
                .SkipWhile(row => maxId is not null && row.Id != maxId)
                .Where(row => row.Level >= minLevel)
                .Take(count)
                .Select(row => row.Id),
            store.Statuses.Page(timeline.Id, state, maxId, minLevel, count).Select(entry => entry.Id)
        );

        var from = maxId is null ? null : store.Statuses.Find(timeline.Id, maxId);
        var query = new StatusQuery(timeline.Id)
        {
            AckState = state,
            MaxLevel = minLevel + 1,
            ByDate = random.Next(2) == 0,
            Reversed = random.Next(2) == 0,
            From = from,
        };
        long? Sometimes(long value) => random.Next(3) == 0 ? value : null;
        query = query with
        {
            UpTo = Sometimes(random.NextInt64(store.Statuses.LastSequence + 1)) ?? long.MaxValue,
            Since = Sometimes(random.NextInt64(store.Statuses.LastSequence + 1)),
            AckedSince = Sometimes(store.Clock.GetUtcNow().ToUnixTimeSeconds() - random.Next(4)),
        };
        bool Matches(Row row) =>
            InState(row)
            && row.Level <= query.MaxLevel
            && !(row.AckedAt < query.AckedSince)
            && store.Statuses.Find(timeline.Id, row.Id)!.Sequence is var arrival
            && arrival <= query.UpTo
            && !(arrival <= query.Since);
        List<Row> Onward(IEnumerable<Row> rows) =>
            [.. (query.Reversed ? rows.Reverse() : rows).SkipWhile(row => from is not null && row.Id != maxId)];
        Assert.Equal(
            Onward(query.ByDate ? model.ByDate() : all).Where(Matches).Take(count).Select(row => row.Id),
            store.Statuses.List(query, count).Select(entry => entry.Id)
        );

        var beyond = Onward(model.ByDate())[(from is null ? 0 : 1)..];
        var end = random.Next(beyond.Count + 1);
        Assert.Equal(
            beyond.Take(end).Count(Matches),
            store.Statuses.Count(query, end == beyond.Count ? null : store.Statuses.Find(timeline.Id, beyond[end].Id))
        );
    }

    private static JsonElement ToJson(Row row) =>
        JsonSerializer.SerializeToElement(
            new
            {
                id = row.Id,
                created_at = row.CreatedAt,
                text = row.Text,
                busybird = new { level = row.Level, acked_at = row.AckedAt },
            }
        );

    private sealed record Row(string Id, long CreatedAt, int Level, long? AckedAt, bool Starred, string Text)
    {
        public string IdBytes { get; } = Convert.ToHexString(Encoding.UTF8.GetBytes(Id));
    }

    private sealed class Model(string name, int keepAcked)
    {
        private readonly HashSet<string> trimmed = [];
        private readonly HashSet<string> deleted = [];

        public string Name => name;

        public List<Row> Rows { get; private set; } = [];

        public List<Row> ByDate() =>
            [
                .. Rows.OrderByDescending(row => row.CreatedAt)
                    .ThenByDescending(row => row.IdBytes, StringComparer.Ordinal),
            ];

        public List<Row> Ordered() => [.. ByDate().OrderByDescending(row => row.AckedAt ?? long.MaxValue)];

        public int Add(Row[] rows, bool fromSource)
        {
            var known = Rows.Select(row => row.Id).Concat(trimmed).Concat(fromSource ? deleted : []).ToHashSet();
            var added = rows.Where(row => known.Add(row.Id)).ToList();
            Rows.AddRange(added);
            Trim();
            return added.Count;
        }

        public int Ack(AckRequest request, long now)
        {
            var unacked = Ordered().Where(row => row.AckedAt is null).Select(row => row.Id);
            var chosen = (
                request is { Ids: null, MaxId: null } ? unacked : unacked.SkipWhile(id => id != request.MaxId)
            )
                .Concat(request.Ids ?? [])
                .ToHashSet();
            var count = Change(
                row => chosen.Contains(row.Id) && row.Level >= request.MinLevel,
                row => row with { AckedAt = row.AckedAt ?? now }
            );
            Trim();
            return count;
        }

        public int Change(Func<Row, bool> chosen, Func<Row, Row> change)
        {
            var before = Rows;
            Rows = [.. before.Select(row => chosen(row) ? change(row) : row)];
            return before.Zip(Rows).Count(pair => pair.First != pair.Second);
        }

        public int Delete(string[] ids) => Rows.RemoveAll(row => ids.Contains(row.Id) && (deleted.Add(row.Id) || true));

        private void Trim()
        {
            trimmed.UnionWith(
                Ordered()
                    .Where(row => keepAcked > 0 && row.AckedAt is not null && !row.Starred)
                    .Skip(keepAcked)
                    .Select(row => row.Id)
            );
            Rows.RemoveAll(row => trimmed.Contains(row.Id));
        }
    }
}
