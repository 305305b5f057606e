using System.Net;
using System.Text.Json;
using BusyBirdNet.Access;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Tests.Api;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Today;

public sealed class TodayTests : ServerTest
{
    [Theory]
    [InlineData(5)]
    [InlineData(15)]
    [InlineData(30)]
    public async Task The_time_is_filled_with_the_highest_levels_first_and_no_source_takes_over(int minutes)
    {
        await Api.PutAsync("api/timelines/other");
        await AddArticlesAsync("wire", count: 400, level: 2);
        await AddArticlesAsync("owl", count: 1, level: 3, timeline: "other");
        await AddArticlesAsync("essay", count: 1, level: 9, minutesToRead: 40);
        await AddArticlesAsync("low", count: 5, level: -1);
        foreach (var source in (string[])["a", "b", "c"])
        {
            await AddArticlesAsync(source, count: 20);
        }

        var today = await ReadAsync($"minutes={minutes}");

        var seconds = today.Items("stories").ToLookup(SourceOf, story => story.Field("seconds").GetInt32());
        Assert.Equal(["owl0", "wire0"], IdsOf(today)[..2]);
        Assert.InRange(seconds.Sum(source => source.Sum()), (minutes - 1) * 60, minutes * 60);
        Assert.All(seconds, source => Assert.InRange(source.Sum(), 1, minutes * 20));
        Assert.DoesNotContain(seconds, source => source.Key is "essay" or "low");
        Assert.Equal(467 - IdsOf(today).Length, today.Field("left").GetInt32());
    }

    [Fact]
    public async Task The_last_seconds_are_not_filled_with_whatever_is_short()
    {
        foreach (var source in (string[])["a", "b", "c", "d"])
        {
            await AddArticlesAsync(source, count: 2, level: 2);
        }

        await Api.AddAsync("""{"id":"blank"}""");

        var ids = IdsOf(await ReadAsync("minutes=5"));

        Assert.Equal(6, ids.Length);
        Assert.DoesNotContain("blank", ids);
    }

    [Fact]
    public async Task A_story_is_listed_once_across_timelines_and_not_at_all_once_it_has_been_read()
    {
        await Api.PutAsync("api/timelines/other");
        await Api.PutAsync("api/timelines/hidden", """{"hidden":true}""");
        await AddArticlesAsync("wire", count: 2);
        await AddArticlesAsync("secret", count: 1, timeline: "hidden");
        await Api.DoAsync(["wire1"], "opened", "ack");
        await Api.AddAsync(
            """
            [{"id":"post0","text":"See https://wire.example/0","user":{"screen_name":"wren"}},
             {"id":"post1","text":"See https://wire.example/1","user":{"screen_name":"wren"}}]
            """,
            "other"
        );

        var story = Assert.Single((await ReadAsync()).Items("stories"));

        Assert.Equal(("home", "wire0"), (story.Text("timeline"), story.Field("status").Text("id")));
        Assert.Equal("""[{"timeline":"other","id":"post0"}]""", story.Field("also").GetRawText());
    }

    [Fact]
    public async Task A_list_holds_still_from_its_first_story_to_its_last()
    {
        await AddArticlesAsync("wire", count: 20);
        var planned = IdsOf(await ReadAsync("minutes=5"));
        await Api.DoAsync([planned[1]], "ack");
        await AddArticlesAsync("urgent", count: 1, level: 5);

        var held = IdsOf(await ReadAsync("minutes=5"));
        Assert.Equal([planned[0], .. planned[2..]], held);

        await Api.DoAsync(planned, "ack");
        Assert.Equal("urgent0", IdsOf(await ReadAsync("minutes=5"))[0]);
    }

    [Fact]
    public async Task A_limited_token_gets_its_own_timelines_and_a_bad_length_is_refused()
    {
        await Api.PutAsync("api/timelines/other");
        await AddArticlesAsync("wire", count: 1);
        await AddArticlesAsync("owl", count: 1, timeline: "other");
        Assert.Equal(2, IdsOf(await ReadAsync()).Length);

        Api.WithToken(Server.NewToken(Scope.Read, "other"));

        Assert.Equal(["owl0"], IdsOf(await ReadAsync()));
        (await Api.GetAsync("api/today?minutes=0")).AssertRefused(HttpStatusCode.BadRequest, "from 1 to 120");
    }

    private static string[] IdsOf(JsonElement today) =>
        [.. today.Items("stories").Select(story => story.Field("status").Text("id")!)];

    private static string SourceOf(JsonElement story) =>
        story.Field("status").Field("busybird").Field("source").Text("id")!;

    private async Task<JsonElement> ReadAsync(string query = "") => (await Api.GetAsync($"api/today?{query}")).Ok.Json;

    private Task<int> AddArticlesAsync(
        string source,
        int count,
        int level = 0,
        int minutesToRead = 0,
        string timeline = "home"
    )
    {
        var articles = Enumerable
            .Range(0, count)
            .Select(number => new
            {
                id = $"{source}{number}",
                created_at = DateTimeOffset.UtcNow.AddMinutes(-number).ToUnixTimeSeconds(),
                text = new string('x', minutesToRead * 1_300),
                busybird = new
                {
                    level,
                    title = $"Item {number}",
                    status_permalink = $"https://{source}.example/{number}",
                    source = new { id = source },
                },
            });
        return Api.AddAsync(JsonSerializer.Serialize(articles), timeline);
    }
}
