using BusyBirdNet.Access;
using BusyBirdNet.Tests.Sources;
using Microsoft.Extensions.DependencyInjection;

namespace BusyBirdNet.BrowserTests.Apps;

public sealed class RssGuardTests
{
    [Fact]
    public async Task RSS_Guard_syncs_reads_and_stars_and_its_marks_reach_the_store()
    {
        using var app = new RssGuard();
        using var folder = new ScratchFolder();
        await using var site = await StandInSite.StartAsync();
        await using var server = await InProcessServer.StartAsync(
            folder,
            """ "PathBase": "/bird" """,
            demo: false,
            port: 0
        );
        await using var proxy = await LoopbackProxy.StartAsync(server.Address);
        using var api = new ApiClient(server.Address);
        await api.AddAsync(
            """
            [ { "id": "post", "text": "A post without a title", "created_at": 1600000000, "busybird": { "level": 2 } },
              { "id": "low", "text": "Below the threshold", "busybird": { "level": -1 } } ]
            """
        );
        await AddFeedAsync(api, site.Serve("/feed", StandInSite.Rss("Terns")));
        var request = new TokenRequest
        {
            Name = "desk",
            Scope = Scope.Write,
            Threshold = 0,
        };
        var token = server.Services.GetRequiredService<Tokens>().Create(request).Token!;

        await app.StartAsync(server.Address, token, proxy.Address);
        await app.WaitForAsync("SELECT title FROM Feeds ORDER BY title", "Posted to home, Stand-in");
        await app.WaitForAsync("SELECT name FROM Labels", "Level 2 and up");
        Assert.Equal("home, news", app.Read("SELECT title FROM Categories ORDER BY title"));
        await SyncUntilAsync(app, () => TitlesWhere(app, "is_read = 0") == "A post without a title, Terns");
        Assert.Equal("1", app.Read("SELECT COUNT(*) FROM LabelsInMessages"));

        await app.PressAsync(RssGuard.NextFeed);
        await app.PressAsync(RssGuard.OpenNextArticle);
        await Waiting.UntilAsync(() => TitlesWhere(app, "is_read = 1") != "");
        await app.PressAsync(RssGuard.Star);
        await Waiting.UntilAsync(() => TitlesWhere(app, "is_important = 1") != "");
        var opened = TitlesWhere(app, "is_read = 1 AND is_important = 1");
        var (timeline, otherTimeline) = opened == "Terns" ? ("news", "home") : ("home", "news");
        await SyncUntilAsync(app, async () =>
            (await api.IdsAsync("q=is:starred&ack_state=acked", timeline)).Length == 1
        );
        Assert.Empty(await api.IdsAsync("ack_state=acked", otherTimeline));
        Assert.Contains("low", await api.IdsAsync("ack_state=unacked"));

        // What is read on the server, and what arrives there with an old date, reaches the app in turn.
        (await api.PostAsync($"timelines/{otherTimeline}/ack.json", """{ "min_level": 0 }""")).EnsureSuccess();
        await api.AddAsync("""{ "text": "Late", "created_at": 1500000000 }""");
        await SyncUntilAsync(app, () => TitlesWhere(app, "is_read = 0") == "Late");
        Assert.Equal("A post without a title, Late, Terns", TitlesWhere(app, "1"));

        // It asks for its own empty page by a made-up name. Nothing else may fail, or be asked of another host.
        Assert.Empty(proxy.Failures.Except(["GET rssguard.blank"]));
    }

    private static string TitlesWhere(RssGuard app, string condition) =>
        app.Read($"SELECT title FROM Messages WHERE {condition} ORDER BY title");

    private static Task SyncUntilAsync(RssGuard app, Func<bool> holds) =>
        SyncUntilAsync(app, () => Task.FromResult(holds()));

    // The key does nothing while an earlier sync is still running, so it is pressed until it has had its effect.
    private static Task SyncUntilAsync(RssGuard app, Func<Task<bool>> holds) => Waiting.ForAsync(true, async () =>
        {
            await app.PressAsync(RssGuard.Sync);
            await Task.Delay(300);
            return await holds();
        });

    private static async Task AddFeedAsync(ApiClient api, string address)
    {
        await api.PutAsync("api/timelines/news");
        var source = await api.PostAsync("api/timelines/news/sources", $$"""{ "url": "{{address}}" }""");
        (await api.PostAsync($"api/sources/{source.Ok.Json.GetProperty("id")}/refresh")).EnsureSuccess();
    }
}
