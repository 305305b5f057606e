using System.Net;
using System.Text;
using System.Text.Json;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Tests.Api;
using BusyBirdNet.Tests.Support;
using static BusyBirdNet.Tests.Sources.FullText.ArticlePages;

namespace BusyBirdNet.Tests.Sources.FullText;

public sealed class FullTextRouteTests : ServerTest
{
    [Fact]
    public async Task The_article_replaces_the_summary_everywhere_and_no_later_poll_puts_that_back()
    {
        await using var site = await StandInSite.StartAsync();
        site.Serve("/news/a", Page(Paragraphs("kittiwakes", 20)), "text/html");
        await Api.PutAsync("api/timelines/copies");
        (
            await Api.PutAsync("api/timelines/home/rules", """{"rules":[{"when":"terns","copyTo":"copies"}]}""")
        ).EnsureSuccess();
        var source = await SubscribeAsync(site, Item("a"));
        var id = Assert.Single(await Api.IdsAsync());
        await Api.DoAsync([id], "ack");

        Assert.Equal(1, (await FetchAsync(id)).Count);
        site.Serve("/feed", Feed(Item("a", summary: "They arrived on Tuesday.").Replace(">a<", ">renamed<")));
        Assert.Equal(0, (await Api.PostAsync($"api/sources/{source}/refresh")).Count);

        var details = Assert.Single(await ListAsync()).Field("busybird");
        Assert.Equal(Paragraphs("kittiwakes", 20), details.Text("html"));
        Assert.EndsWith("on Tuesday.", details.Field("summary").Text("text"));
        Assert.NotNull(details.Text("acked_at"));
        Assert.Equal([id], await Api.IdsAsync("q=kittiwakes"));
        Assert.Equal([id], await Api.IdsAsync("q=kittiwakes", "copies"));
        Assert.InRange(Server.Get<IStatusStore>().Find(1)!.ReadingSeconds, 100, 300);
    }

    [Fact]
    public async Task Each_bad_page_costs_its_own_item_and_leaves_the_summary_with_the_reason()
    {
        await using var site = await StandInSite.StartAsync();
        var reasons = new Dictionary<string, string>();
        void Serve(string name, string reason, string body, string type = "text/html")
        {
            site.Serve($"/news/{name}", body, type);
            reasons[name] = reason;
        }

        Serve("short", "no more text", "<p>They arrived.</p>");
        Serve("empty", "no article", "<div id=app></div>");
        Serve("wall", "paywall", Page(Paragraph("terns") + "<p>This article is for subscribers only.</p>"));
        Serve("deep", "nested too deeply", string.Concat(Enumerable.Repeat("<div>", 100_000)));
        Serve("wide", "60,000 elements", string.Concat(Enumerable.Repeat("<p>a", 100_000)));
        Serve("huge", "8 MiB", new string('a', 9 << 20));
        Serve("file", "not to a web page", "Terns", "application/pdf");
        Serve("false", "not to a web page", "%PDF-1.7 " + Paragraphs("terns", 3));
        reasons["gone"] = "404";
        site.Serve("/", Page(Paragraphs("front", 5)), "text/html");
        site.Redirect("/news/moved", "/");
        reasons["moved"] = "front page";
        var legacy = CodePagesEncodingProvider.Instance.GetEncoding(1251)!;
        site.Serve("/news/good", legacy.GetBytes(Page(Paragraphs("крачки", 3))), "text/html; charset=windows-1251");
        await SubscribeAsync(site, [.. reasons.Keys.Append("good").Select(name => Item(name, title: name))]);

        var reply = await FetchAsync(await Api.IdsAsync());

        Assert.Equal((1, reasons.Count), (reply.Count, reply.Json.Items("failures").Count()));
        var items = (await ListAsync()).ToDictionary(status => status.Field("busybird").Text("title")!);
        Assert.Contains("крачки 3", items["good"].Text("text"));
        foreach (var (name, reason) in reasons)
        {
            Assert.Contains(reason, items[name].Field("busybird").Field("full_text").Text("error"));
            Assert.EndsWith("on Monday.", items[name].Text("text"));
        }
    }

    [Fact]
    public async Task Only_a_feeds_own_host_is_trusted_and_only_its_own_origin_gets_its_login()
    {
        await using var site = await StandInSite.StartAsync();
        await using var neighbour = await StandInSite.StartAsync();
        await using var stranger = await StandInSite.StartAsync("127.0.0.3");
        string[] links =
        [
            .. new[] { site, neighbour, stranger }.Select(host =>
                host.Serve("/a", Page(Paragraphs("terns", 3)), "text/html")
            ),
        ];
        site.Serve("/feed", Feed(links.Select(link => $"<item><link>{link}</link></item>")));
        await AddSourceAsync(new { url = site.Url("/feed"), token = "subscriber" });
        await Api.AddAsync(JsonSerializer.Serialize(new { busybird = new { status_permalink = links[1] } }));

        var reply = await FetchAsync(await Api.IdsAsync());

        Assert.Equal(2, reply.Count);
        Assert.All(reply.Json.Items("failures"), failure => Assert.Contains("private address", failure.Text("error")));
        Assert.Equal(
            "Bearer subscriber",
            site.Requests.Single(request => request.Path == "/a").Headers["Authorization"]
        );
        Assert.DoesNotContain("Authorization", neighbour.Requests.Single(request => request.Path == "/a").Headers);
        Assert.Empty(stranger.Requests);
    }

    [Fact]
    public async Task A_selector_that_is_none_is_refused_by_name()
    {
        var reply = await Api.PostAsync(
            "api/timelines/home/sources",
            """{"url":"https://harbour.example/feed","paused":true,"fullTextKeep":"div >> ["}"""
        );

        reply.AssertRefused(HttpStatusCode.BadRequest, "is not a CSS selector");
    }

    private Task<string> SubscribeAsync(StandInSite site, params string[] items) =>
        AddSourceAsync(new { url = site.Serve("/feed", Feed(items)), paused = true });

    private async Task<string> AddSourceAsync(object settings)
    {
        var added = await Api.PostAsync("api/timelines/home/sources", JsonSerializer.Serialize(settings));
        var id = added.Ok.Json.Text("id")!;
        (await Api.PostAsync($"api/sources/{id}/refresh")).EnsureSuccess();
        return id;
    }

    private Task<Reply> FetchAsync(params string[] ids) =>
        Api.PostAsync("timelines/home/fulltext.json", JsonSerializer.Serialize(new { ids }));

    private async Task<List<JsonElement>> ListAsync() =>
        [.. (await Api.GetAsync("timelines/home/statuses.json")).Ok.Json.Items("statuses")];
}
