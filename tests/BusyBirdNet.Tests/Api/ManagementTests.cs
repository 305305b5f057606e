using System.Net;
using System.Text;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Tests.Sources;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Api;

public sealed class ManagementTests : ServerTest
{
    [Fact]
    public async Task A_timeline_is_made_changed_renamed_moved_and_removed()
    {
        await Api.PutAsync("api/timelines/news", """{"threshold":2,"Hidden":true}""");
        await Api.AddManyAsync(1, timeline: "news");
        await Api.PutAsync("api/timelines/news", """{"name":"paper","position":0,"hidden":null}""");
        await Server.RestartAsync();
        Assert.Equal(["paper", "home"], await NamesAsync());
        var paper = (await Api.GetAsync("api/timelines/paper")).Json;
        var threshold = paper.Field("threshold").GetInt32();
        var hidden = paper.Field("hidden").GetBoolean();
        var unacked = paper.Field("unackedCounts").Field("total").GetInt32();
        Assert.Equal((2, false, 1), (threshold, hidden, unacked));
        Assert.Equal(paper.GetRawText(), (await Api.PutAsync("api/timelines/paper", paper.GetRawText())).Text);

        var nameTaken = await Api.PutAsync("api/timelines/paper", """{"name":"home"}""");
        nameTaken.AssertRefused(HttpStatusCode.Conflict, "already a timeline");

        var misspelt = await Api.PutAsync("api/timelines/other", """{"treshold":1}""");
        misspelt.AssertRefused(HttpStatusCode.BadRequest, "did you mean Threshold?");
        await Api.DeleteAsync("api/timelines/paper");
        await Api.DeleteAsync("api/timelines/home");
        await Server.RestartAsync();
        Assert.Empty(await NamesAsync());
        await Api.PutAsync("api/timelines/paper");
        Assert.Empty(await Api.IdsAsync(timeline: "paper"));
    }

    [Fact]
    public async Task The_file_manages_its_timelines_and_dropping_one_from_it_keeps_the_statuses()
    {
        await Server.RestartAsync(
            """  "Defaults": { "PageSize": 5 }, "Timelines": [ { "Name": "work", "Threshold": 1 } ]"""
        );
        await Api.AddManyAsync(1, timeline: "work");
        var deleted = await Api.DeleteAsync("api/timelines/work");
        deleted.AssertRefused(HttpStatusCode.Conflict, "managed by the configuration file");

        var changed = await Api.PutAsync("api/timelines/work", """{"threshold":2}""");
        changed.AssertRefused(HttpStatusCode.Conflict, "change threshold there");
        var work = (await Api.PutAsync("api/timelines/work", """{"threshold":1,"hidden":true}""")).Ok.Json;
        Assert.Equal(
            (true, true, 5),
            (work.Field("managed").GetBoolean(), work.Field("hidden").GetBoolean(), work.Field("pageSize").GetInt32())
        );

        await Server.RestartAsync();
        Assert.Equal(["s0"], await Api.IdsAsync(timeline: "work"));
        Assert.False((await Api.GetAsync("api/timelines/work")).Json.Field("managed").GetBoolean());
    }

    [Fact]
    public async Task A_source_is_polled_soon_after_it_is_added_and_its_secrets_never_come_back()
    {
        await using var site = await StandInSite.StartAsync();
        var url = site.Serve("/feed", StandInSite.Rss("a", "b"));
        var added = await Api.PostAsync(
            "api/timelines/home/sources",
            $$$"""{"url":"{{{url}}}?page=1&api_key=hush1","level":2,"token":"hush2","headers":{"X-Key":"hush3"}}"""
        );
        Assert.Equal(HttpStatusCode.Created, added.Status);

        var counts = await Api.GetAsync("timelines/home/updates/unacked_counts.json?2=0");
        Assert.Equal(2, counts.Json.Field("unacked_counts").Field("2").GetInt32());

        var path = $"api/sources/{added.Json.Text("id")}";
        var shown = await Api.GetAsync(path);
        var changed = await Api.PutAsync(path, shown.Text.Replace("15m", "2h", StringComparison.Ordinal));
        site.Serve("/feed", async context =>
        {
            if (context.Request.Query["api_key"] == "hush1")
            {
                await context.Response.Body.WriteAsync(Encoding.UTF8.GetBytes(StandInSite.Rss("c", "a")));
            }
        });
        Assert.Equal("""{"error":null,"count":1}""", (await Api.PostAsync($"{path}/refresh")).Text);
        Assert.Equal(
            ("2h", $"{url}?page=1&api_key=***", "Bearer hush2"),
            (changed.Json.Text("every"), changed.Json.Text("url"), site.Requests[^1].Headers["Authorization"])
        );

        site.Fail("/feed", 500);
        var failed = await Api.PostAsync($"{path}/refresh");
        failed.AssertRefused(HttpStatusCode.BadGateway, "500");
        var listed = await Api.GetAsync("api/sources");
        Assert.Equal(failed.Error, listed.Json[0].Field("health").Text("error"));
        Reply[] replies =
        [
            added,
            changed,
            failed,
            listed,
            await Api.GetAsync("sources"),
            await Api.GetAsync("timelines/home/statuses.json"),
        ];
        Assert.All(replies, reply => Assert.DoesNotContain("hush", reply.Text));

        await Api.DeleteAsync(path);
        (await Api.PostAsync($"{path}/refresh")).AssertRefused(HttpStatusCode.NotFound, "no source");
        Assert.Equal(3, (await Api.IdsAsync()).Length);
    }

    [Fact]
    public async Task A_configured_source_is_read_once_across_restarts()
    {
        await using var site = await StandInSite.StartAsync();
        var feed = site.Serve("/feed", StandInSite.Rss("a"));
        var settings =
            $$"""  "Timelines": [ { "Name": "home", "Sources": [ { "Type": "feed", "Url": "{{feed}}", "Every": "1s" } ] } ]""";
        await Server.RestartAsync(settings);
        await Api.GetAsync("timelines/home/updates/unacked_counts.json?total=0");
        await Server.RestartAsync(settings);
        site.Serve("/feed", StandInSite.Rss("b", "a"));
        await Api.GetAsync("timelines/home/updates/unacked_counts.json?total=1");
        Assert.Equal(2, (await Api.IdsAsync()).Length);
    }

    [Fact]
    public async Task Import_tells_a_feed_from_statuses_by_the_content()
    {
        const string Import = "api/timelines/home/import";
        Assert.Equal(2, (await Api.PostAsync(Import, StandInSite.Rss("a", "b"))).Count);
        Assert.Equal(0, (await Api.PostAsync(Import, StandInSite.Rss("a", "b"))).Count);
        Assert.Equal(1, (await Api.PostAsync(Import, """[{"id":"c","text":"C"}]""")).Count);
        const string SavedReply = """{"error":null,"statuses":[{"id":"c","text":"C"},{"id":"d","text":"D"}]}""";
        Assert.Equal(1, (await Api.PostAsync(Import, SavedReply)).Count);

        var diary = await Api.PostAsync(Import, "Dear diary");
        diary.AssertRefused(HttpStatusCode.BadRequest, "no RSS, Atom or JSON feed");
    }

    [Fact]
    public async Task The_demo_reads_its_samples_through_real_sources()
    {
        await using var demo = await TestServer.StartAsync(demo: true);
        var sources = await demo.Api.GetAsync("api/sources");
        foreach (var source in sources.Json.EnumerateArray())
        {
            Assert.Null((await demo.Api.PostAsync($"api/sources/{source.Text("id")}/refresh")).Error);
        }

        var page = await demo.Api.GetAsync("timelines/home/statuses.json?only_statuses=1");
        var statuses = page.Json.EnumerateArray().ToList();
        var sourceIds = statuses.Select(status => status.Field("busybird").Field("source").Text("id"));
        Assert.Equal(4, sourceIds.OfType<string>().Distinct().Count());

        var picture = statuses
            .SelectMany(status => status.Field("extended_entities").Items("media"))
            .First()
            .Text("media_url")!;
        Assert.StartsWith("<svg", (await demo.Api.GetAsync(picture)).Text);
    }

    private async Task<IEnumerable<string?>> NamesAsync()
    {
        var timelines = await Api.GetAsync("api/timelines");
        return timelines.Json.EnumerateArray().Select(timeline => timeline.Text("name"));
    }
}
