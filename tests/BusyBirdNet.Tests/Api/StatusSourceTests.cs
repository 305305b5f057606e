using System.Net;
using System.Text.Json;
using BusyBirdNet.Access;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Tests.Sources;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Api;

/// <summary>One source's page and count, and the record of what was opened.</summary>
public sealed class StatusSourceTests : ServerTest
{
    private const string Statuses = """
        {"id":"h1","created_at":100006,"text":"tern","busybird":{"source":{"id":"harbour"},"level":1}}
        {"id":"w1","created_at":100005,"text":"tern","busybird":{"source":{"id":"workshop"},"level":1}}
        {"id":"h2","created_at":100004,"text":"gull","busybird":{"source":{"id":"harbour"}}}
        {"id":"none","created_at":100003,"text":"tern","busybird":{"source":"harbour"}}
        {"id":"h3","created_at":100009,"text":"tern","busybird":{"source":{"id":"harbour"},"acked_at":200000}}
        """;

    [Theory]
    [InlineData("source=harbour", "h1 h2 h3")]
    [InlineData("source=harbour&count=2", "h1 h2")]
    [InlineData("source=harbour&ack_state=unacked", "h1 h2")]
    [InlineData("source=harbour&ack_state=acked", "h3")]
    [InlineData("source=harbour&min_level=1", "h1")]
    [InlineData("source=harbour&max_id=h2", "h2 h3")]
    [InlineData("source=harbour&max_id=w1", "h2 h3")]
    [InlineData("source=harbour&q=tern", "h1 h3")]
    [InlineData("source=harbour&q=-gull&max_id=h2", "h3")]
    [InlineData("source=Harbour", "")]
    [InlineData("source=", "h1 w1 h2 none h3")]
    public async Task A_page_takes_a_source_with_any_other_parameter(string query, string ids)
    {
        await Api.AddAsync(Statuses);

        var listed = await Api.IdsAsync(query);
        var cards = await Api.GetAsync($"timelines/home/statuses.html?{query}");

        Assert.Equal(ids, string.Join(' ', listed));
        Assert.Equal(listed.Length, cards.Ok.Text.AsSpan().Count("data-bb-status-level="));
    }

    [Fact]
    public async Task A_source_counts_its_unacked_statuses_which_can_still_be_listed_once_it_is_removed()
    {
        await using var site = await StandInSite.StartAsync();
        var first = await AddFeedAsync(site.Serve("/first", StandInSite.Rss("a", "b", "c")));
        var second = await AddFeedAsync(site.Serve("/second", StandInSite.Rss("d", "e")));
        Assert.Equal((3, 2), (await UnackedAsync(first), await UnackedAsync(second)));

        var ids = await Api.IdsAsync($"source={first}");
        await PostAsync("ack", new { ids = ids[0] });
        await PostAsync("delete", new { ids = ids[1] });
        await PostAsync("ack", new { source = second });
        await Server.RestartAsync();
        Assert.Equal((1, 0), (await UnackedAsync(first), await UnackedAsync(second)));

        var listed = await Api.GetAsync($"api/sources/{first}");
        var sentBack = await Api.PutAsync($"api/sources/{first}", listed.Text);
        Assert.Equal(1, sentBack.Ok.Json.Field("unacked").GetInt32());

        await Api.DeleteAsync($"api/sources/{first}");
        Assert.Equal([ids[2], ids[0]], await Api.IdsAsync($"source={first}"));
    }

    [Fact]
    public async Task Opening_counts_once_acks_nothing_and_outlasts_an_unack_and_a_restart()
    {
        await Api.AddAsync(Statuses);
        string[] ids = ["h1", "h3", "h3", "nobody"];

        Assert.Equal(2, (await PostAsync("opened", new { ids })).Count);
        Assert.Equal(0, (await PostAsync("opened", new { ids = "h1" })).Count);
        Assert.Equal(["h3"], await Api.IdsAsync("ack_state=acked"));
        await PostAsync("unack", new { ids });
        await Server.RestartAsync();

        var totals = Server.Get<ISourceCounts>().Totals(timelineId: 1);
        Assert.Equal(new SourceTotals(Stored: 3, Unacked: 3, Opened: 2), totals[SourceHash.Of("harbour")]);
        Assert.Equal(new SourceTotals(Stored: 1, Unacked: 1, Opened: 0), totals[SourceHash.Of("workshop")]);
    }

    [Fact]
    public async Task Opening_needs_ids_a_timeline_and_the_right_to_write()
    {
        (await PostAsync("opened", new { })).AssertRefused(HttpStatusCode.BadRequest, "ids is required");
        (await PostAsync("opened", new { ids = true })).AssertRefused(HttpStatusCode.BadRequest, "Each of ids");
        var elsewhere = await Api.PostAsync("timelines/none/opened.json", """{"ids":"a"}""");
        elsewhere.AssertRefused(HttpStatusCode.NotFound, "no timeline");

        Api.WithToken(Server.NewToken(Scope.Read));
        (await PostAsync("opened", new { ids = "a" })).AssertRefused(HttpStatusCode.Forbidden, "scope write");
    }

    private async Task<string> AddFeedAsync(string url)
    {
        var added = await Api.PostAsync("api/timelines/home/sources", $$"""{"url":"{{url}}","paused":true}""");
        var id = added.Ok.Json.Text("id")!;
        await Api.PostAsync($"api/sources/{id}/refresh");
        return id;
    }

    private async Task<int> UnackedAsync(string sourceId)
    {
        var sources = await Api.GetAsync("api/sources");
        return sources
            .Json.EnumerateArray()
            .Single(source => source.Text("id") == sourceId)
            .Field("unacked")
            .GetInt32();
    }

    private Task<Reply> PostAsync(string route, object body) =>
        Api.PostAsync($"timelines/home/{route}.json", JsonSerializer.Serialize(body));
}
