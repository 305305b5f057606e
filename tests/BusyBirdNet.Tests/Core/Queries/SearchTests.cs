using System.Text.Json;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Rules;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Tests.Storage;

namespace BusyBirdNet.Tests.Core.Queries;

public sealed class SearchTests
{
    private static readonly string[] Words =
    [
        "tide",
        "Tidé",
        "fog",
        "north",
        "quay",
        "東京",
        "京都",
        "、",
        "ｶﾞｽ",
        "C++",
        "🐦",
        "#birds",
        "@wren",
        "https://a.example.org/x",
        "https://b.example/y",
        new('w', 150),
    ];

    private static readonly string[] Terms =
    [
        "tide",
        "FOG",
        "\"north quay\"",
        "\"quay north fog\"",
        "東京",
        "京",
        "京京都",
        "ガス",
        "c++",
        "🐦",
        "tag:birds",
        "mention:wren",
        "domain:example.org",
        "has:link",
        "from:u1",
        "title:fog",
        "/t.de f/",
        "level:>=1",
        "after:1970-01-03",
        "is:repost",
        "nowhere",
        new('w', 150),
        new('w', 140),
    ];

    [Theory]
    [InlineData(1, 150, 60)]
    [InlineData(2, 4500, 8)]
    public async Task Search_finds_exactly_what_a_rule_with_the_same_query_acts_on(int seed, int statuses, int queries)
    {
        using var store = new OpenStore();
        var random = new Random(seed);

        // Each query copies into a timeline of its own, so that one pass shows what every rule matched.
        string[] queryTexts =
        [
            "tide OR fog OR north",
            .. Enumerable.Range(1, queries - 1).Select(_ => RandomQuery(random, 3)),
        ];
        var targets = await Task.WhenAll(
            queryTexts.Select((_, i) => store.Timelines.PutAsync($"t{i}", SettingsJson.Empty))
        );
        var rules = queryTexts.Select((when, i) => new Rule { When = when, CopyTo = $"t{i}" });
        await store.Get<RuleBook>().ChangeAsync(store.A, _ => new RuleSet([.. rules], []));
        await store.AddAsync([.. Enumerable.Range(0, statuses).Select(id => RandomStatus(random, id))]);

        // A query that matches all or none says little, so enough of them must match only some.
        var selective = 0;
        foreach (var (query, target) in queryTexts.Zip(targets))
        {
            var ruled = store
                .Statuses.List(new StatusQuery(target.Id), int.MaxValue)
                .Select(entry => entry.Id)
                .ToList();
            Assert.True(ruled.SequenceEqual(Find(store, query)), query);
            if (ruled.Count > 0 && ruled.Count < statuses)
            {
                selective++;
            }
        }

        Assert.InRange(selective, queries / 2, queries);
    }

    [Fact]
    public async Task The_index_narrows_a_search_and_follows_posts_edits_and_deletions_at_once()
    {
        using var store = new OpenStore();
        await store.AddAsync(Enumerable.Range(0, 200).Select(i => $$"""{"id":{{i}},"text":"common word{{i}}"}"""));
        Assert.Equal(["7"], Find(store, "word7"));

        var candidates = store.Get<ISearchIndex>().Candidates(Query.Parse("common word7"), null, 1000, default)!.Count;
        Assert.InRange(candidates, 1, 33);

        await store.AddAsync("""{"id":"new","text":"word7"}""");
        await store.Intake.EditAsync(store.A, [JsonElement.Parse("""{"id":"8","text":"word7 now"}""")]);
        await store.Statuses.DeleteAsync(store.A.Id, ["7"]);
        Assert.Equal(["new", "8"], Find(store, "word7"));
        Assert.Empty(Find(store, "word8"));
    }

    [Theory]
    [InlineData("lost")]
    [InlineData("damaged")]
    [InlineData("behind")]
    [InlineData("foreign")]
    public async Task An_index_that_is_lost_damaged_behind_or_anothers_mends_itself(string fault)
    {
        using var store = new OpenStore();
        using var other = new OpenStore();
        async Task FillAsync(OpenStore into, string prefix)
        {
            await into.AddAsync(
                Enumerable.Range(0, 100).Select(i => $$"""{"id":"{{prefix}}{{i}}","text":"{{prefix}}{{i}}"}""")
            );
            Assert.Single(Find(into, $"{prefix}1"));
            into.Close();
        }

        var index = store.Folder.File("search");
        var spare = other.Folder.File("search");
        await FillAsync(other, "x");
        await FillAsync(store, "a");
        if (fault == "behind")
        {
            Directory.Delete(spare, recursive: true);
            Directory.Move(index, spare);
        }

        store.Open();
        await store.Intake.EditAsync(store.A, [JsonElement.Parse("""{"id":"a2","text":"b5"}""")]);
        await FillAsync(store, "b");
        if (fault == "damaged")
        {
            Array.ForEach(Directory.GetFiles(index), file => File.WriteAllText(file, "damaged"));
        }
        else
        {
            Directory.Delete(index, recursive: true);
        }

        if (fault is "behind" or "foreign")
        {
            Directory.Move(spare, index);
        }

        store.Open();
        Assert.Equal(["b5", "a5", "a2"], Find(store, "a5 OR b5"));
        Assert.InRange(store.Get<ISearchIndex>().Candidates(Query.Parse("b5"), null, 1000, default)!.Count, 2, 34);
    }

    private static string RandomText(Random random)
    {
        var words = random.GetItems(Words, random.Next(1, 12));
        return string.Concat(words.Select(word => word + (random.Next(5) == 0 ? "" : " ")));
    }

    private static string RandomQuery(Random random, int depth)
    {
        string Operand() => RandomQuery(random, depth - 1);

        var shape = depth == 0 ? 0 : random.Next(5);
        return shape switch
        {
            1 => $"{Operand()} {Operand()}",
            2 => $"({Operand()} OR {Operand()})",
            3 => $"-({Operand()})",
            _ => Terms[random.Next(Terms.Length)],
        };
    }

    private static string RandomStatus(Random random, int id)
    {
        var status = new
        {
            id,
            created_at = 86_400 + random.Next(200_000),
            text = RandomText(random),
            user = new { screen_name = $"u{random.Next(3)}" },
            retweeted_status = random.Next(5) == 0 ? new { text = RandomText(random) } : null,
            busybird = new { level = random.Next(3), title = random.Next(3) == 0 ? RandomText(random) : null },
        };
        return JsonSerializer.Serialize(status);
    }

    private static string[] Find(OpenStore store, string query)
    {
        var found = store.Get<Search>().Find(Query.Parse(query), new StatusQuery(store.A.Id), int.MaxValue);
        return [.. found.Select(entry => entry.Id)];
    }
}
