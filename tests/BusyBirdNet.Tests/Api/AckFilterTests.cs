using System.Net;
using System.Text.Json;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Api;

/// <summary><c>source</c>, <c>before</c> and <c>q</c> in the body of <c>ack.json</c>.</summary>
public sealed class AckFilterTests : ServerTest
{
    private const long Newest = 1_700_000_000;

    private static readonly string?[] SourceIds = ["harbour", "workshop", null];

    // Newest first. Each mix of source, word and level comes four times, two statuses to a second.
    private static readonly Sample[] Samples = [.. Enumerable.Range(0, 48).Select(number => new Sample(number))];

    [Fact]
    public async Task Every_combination_of_keys_acks_what_all_of_them_allow()
    {
        await Api.PutAsync("api/timelines/other");
        await Api.AddAsync(JsonSerializer.Serialize(Samples.Select(sample => sample.ToStatus())), "other");
        await Api.AddAsync(JsonSerializer.Serialize(Samples.Select(sample => sample.ToStatus())));
        var named = Samples.Where(sample => sample.Number is < 8 or (>= 20 and < 28)).ToList();
        Key[] choosers =
        [
            new("ids", named.Select(sample => sample.Id), named.Contains),
            new("max_id", Samples[31].Id, sample => sample.Number >= 31),
        ];
        Key[] filters =
        [
            new("min_level", 1, sample => sample.Level >= 1),
            new("source", "harbour", sample => sample.SourceId == "harbour"),
            new("before", Newest - 6, sample => sample.CreatedAt < Newest - 6),
            new("q", "tern", sample => sample.Text == "tern"),
        ];

        foreach (var chosenBy in Subsets(choosers))
        {
            var chosen = Samples.Where(sample => chosenBy.Count == 0 || chosenBy.Any(key => key.Allows(sample)));
            foreach (var filteredBy in Subsets(filters))
            {
                var expected = chosen.Where(sample => filteredBy.All(key => key.Allows(sample)));
                var body = chosenBy.Concat(filteredBy).ToDictionary(key => key.Name, key => key.Value);
                await AssertAcksAsync(JsonSerializer.Serialize(body), [.. expected.Select(sample => sample.Id)]);
            }
        }

        Assert.Empty(await Api.IdsAsync("ack_state=acked", "other"));
    }

    [Theory]
    [InlineData("\"2026-03-04\"")]
    [InlineData("\"2026-03-03T15:00:00Z\"")]
    [InlineData("\"Wed Mar 04 00:00:00 +0900 2026\"")]
    [InlineData("1772550000")]
    [InlineData("1.77255e9")]
    [InlineData("1772550000000")]
    public async Task Before_is_read_as_a_date_is_and_leaves_a_status_of_that_very_second(string before)
    {
        await Api.PutAsync("api/timelines/home", """{"timeZone":"Asia/Tokyo"}""");
        await Api.AddAsync(
            """
            {"id":"earlier","created_at":"2026-03-03T23:59:59+09:00"}
            {"id":"","created_at":"2026-03-04T00:00:00+09:00"}
            {"id":"then","created_at":"2026-03-04T00:00:00+09:00"}
            """
        );

        await AssertAcksAsync($$"""{"before":{{before}}}""", ["earlier"]);
    }

    [Fact]
    public async Task A_query_acks_all_of_its_matches_however_many()
    {
        await Api.AddManyAsync(3_000);
        await Api.AddAsync("""{"id":"left","text":"gull"}""");

        Assert.Equal(3_000, (await AckAsync("""{"q":"status"}""")).Count);
        Assert.Equal(["left"], await Api.IdsAsync("ack_state=unacked"));
    }

    [Fact]
    public async Task A_bad_or_misplaced_filter_acks_nothing()
    {
        await Api.AddManyAsync(2);
        (string Body, string Cause)[] cases =
        [
            ("""{"source":""}""", "source must be a text"),
            ("""{"source":["a"]}""", "source must be a text"),
            ("""{"source":false}""", "source must be a text"),
            ("""{"q":" "}""", "q must be a text"),
            ("""{"q":{}}""", "q must be a text"),
            ("""{"q":"(a"}""", "character 1"),
            ("""{"before":""}""", "before must be a time"),
            ("""{"before":"yesterday"}""", "before must be a time"),
            ("""{"before":"03/04/2026"}""", "before must be a time"),
            ("""{"before":true}""", "before must be a time"),
            ("""{"before":1e300}""", "before must be a time"),
            ("""{"source_id":"a"}""", "did you mean source?"),
            ("""{"Before":"2026-03-04"}""", "did you mean before?"),
            ("""{"query":"a"}""", "did you mean q?"),
        ];
        foreach (var (body, cause) in cases)
        {
            (await AckAsync(body)).AssertRefused(HttpStatusCode.BadRequest, cause);
        }

        foreach (var key in (string[])["source", "before", "q"])
        {
            var inAddress = await Api.PostAsync($"timelines/home/ack.json?{key}=x");
            inAddress.AssertRefused(HttpStatusCode.BadRequest, "belongs in the JSON body");
        }

        Assert.Equal(0, (await AckAsync("""{"source":"nobody"}""")).Count);
        Assert.Equal(0, (await AckAsync("""{"q":"absent"}""")).Count);
        Assert.Equal(2, (await AckAsync("""{"source":null,"before":null,"q":null,"force":true}""")).Count);
    }

    [Fact]
    public async Task An_ack_is_in_bulk_unless_it_names_the_status_and_only_until_it_is_taken_back()
    {
        await Api.AddManyAsync(4);

        await AckAsync("""{"ids":"s0","max_id":"s1"}""");
        await Api.PostAsync("timelines/home/unack.json", """{"ids":"s2"}""");
        await Api.PostAsync("timelines/home/transfer.json?mirror=1", """[{"id":"s3"}]""");

        var entries = Server.Get<IStatusStore>().List(new StatusQuery(1), int.MaxValue);
        Assert.Equal("s1", Assert.Single(entries, entry => entry.Traits.HasFlag(StatusTraits.AckedInBulk)).Id);
    }

    private static List<List<Key>> Subsets(Key[] keys)
    {
        List<List<Key>> subsets =
        [
            [],
        ];
        foreach (var key in keys)
        {
            subsets.AddRange(subsets.ConvertAll<List<Key>>(subset => [.. subset, key]));
        }

        return subsets;
    }

    /// <summary>Checks that the body acks just these statuses, and then unacks them.</summary>
    private async Task AssertAcksAsync(string body, string[] ids)
    {
        var count = (await AckAsync(body)).Count;
        var acked = await Api.IdsAsync("ack_state=acked&count=100");

        Assert.NotEmpty(ids);
        Assert.Equal((body, ids.Length, string.Join(' ', ids)), (body, count, string.Join(' ', acked)));
        await Api.PostAsync("timelines/home/unack.json", JsonSerializer.Serialize(new { ids }));
    }

    private Task<Reply> AckAsync(string body) => Api.PostAsync("timelines/home/ack.json", body);

    private sealed record Key(string Name, object Value, Func<Sample, bool> Allows);

    private sealed record Sample(int Number)
    {
        // Ids fall as the numbers rise, so that the two statuses of one second are in the order of their numbers.
        public string Id => $"s{99 - Number}";

        public long CreatedAt => Newest - (Number / 2);

        public string? SourceId => SourceIds[Number % 3];

        public string Text => Number % 2 == 0 ? "tern" : "gull";

        public int Level => Number % 4 < 2 ? 1 : 0;

        public object ToStatus()
        {
            var busybird = new { level = Level, source = new { id = SourceId } };
            return new
            {
                id = Id,
                created_at = CreatedAt,
                text = Text,
                busybird,
            };
        }
    }
}
