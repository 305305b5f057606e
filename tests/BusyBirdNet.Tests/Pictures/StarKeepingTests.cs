using System.Text.Json;
using BusyBirdNet.Backups;
using BusyBirdNet.Pictures;
using BusyBirdNet.Storage;
using BusyBirdNet.Tests.Support;
using Microsoft.Extensions.Time.Testing;

namespace BusyBirdNet.Tests.Pictures;

public sealed class StarKeepingTests : PictureTest
{
    private const string Sentence =
        "The terns came back to the harbour wall this week, and the count is the highest in years. ";

    private readonly FakeTimeProvider clock = new(DateTimeOffset.UtcNow);

    [Fact]
    public async Task A_starred_summary_gets_its_article_and_pictures_which_a_restore_shows_without_the_site()
    {
        var sizes =
            $"""<img src="{ServePicture("small")}" srcset="{ServePicture("mid")} 600w, {ServePicture("big")} 1200w">""";
        ServeArticle("terns", sizes);
        var (_, id) = await AddFeedAsync(Site, "terns", "The terns came back…");
        await MarkAsync("star", id);
        await Waiting.UntilAsync(() => CountKept() == 2);

        using var elsewhere = new ScratchFolder();
        using var restored = new ScratchFolder();
        await Server
            .Get<BackupMaker>()
            .WriteAsync(elsewhere.File("backup.zip"), secrets: false, CancellationToken.None);
        BackupArchive.Restore(elsewhere.File("backup.zip"), restored.Path);
        Assert.Empty(LiteStore.Check(restored.Path).Problems);

        var requestsBefore = Site.Requests.Count;
        await using var server = await InProcessServer.StartAsync(restored, "", demo: false, port: 0);
        using var api = new ApiClient(server.Address);
        var page = await ReadPageAsync(api, $"items/{EntryOf(id).Sequence}");
        var image = page.QuerySelector(".bb-html img")!;
        Assert.Contains(Sentence, page.QuerySelector(".bb-html")!.TextContent);
        Assert.Equal(Gif("small"), (await api.GetAsync(image.GetAttribute("src")!)).Text);
        Assert.Equal(Gif("big"), (await api.GetAsync(image.GetAttribute("srcset")!.Replace(" 1200w", ""))).Text);
        Assert.Equal(requestsBefore, Site.Requests.Count);
    }

    [Fact]
    public async Task A_scripts_status_keeps_its_text_and_its_picture_is_shown_when_the_site_and_the_cache_have_gone()
    {
        ServeArticle("build", "");
        await PostAsync("build", Img(ServePicture("chart")));
        var beforeStar = Assert.Single(await PicturesOfAsync("build"));
        await MarkAsync("star", "build");
        await Waiting.UntilAsync(() => CountKept() == 1);
        Assert.Equal(0, CountRequests(Site, "/build"));

        Site.Fail("/chart.gif", 404);
        Directory.Delete(Server.Folder.File("picture-cache"), recursive: true);
        Assert.Equal(Gif("chart"), (await Api.GetAsync(beforeStar)).Text);

        await Server.RestartAsync(""" "Pictures": { "Proxy": false } """);
        Assert.Equal(Gif("chart"), (await Api.GetAsync(Assert.Single(await PicturesOfAsync("build")))).Text);
    }

    [Fact]
    public async Task Keeping_resumes_after_a_restart_and_tries_a_failing_site_again()
    {
        var (_, id) = await AddFeedAsync(Site, "terns", "The terns came back…");
        Site.Hang("/terns");
        await MarkAsync("star", id);
        await Waiting.UntilAsync(() => CountRequests(Site, "/terns") == 1);

        ServeArticle("terns", Img(Site.Fail("/tern.gif", 503)));
        await Server.RestartAsync(clock: clock);
        await Waiting.UntilAsync(() => CountRequests(Site, "/tern.gif") == 1);

        ServePicture("tern");
        await AdvanceUntilAsync(() => CountKept() == 1, TimeSpan.FromMinutes(1));
        Assert.Equal(2, CountRequests(Site, "/terns"));
    }

    [Fact]
    public async Task Earlier_stars_are_kept_one_at_a_time_behind_new_ones_and_their_text_stays()
    {
        await Server.RestartAsync(""" "Pictures": { "KeepStarred": false } """);
        await PostAsync("older", Img(ServePicture("older")), starred: true);
        var (_, old) = await AddFeedAsync(Site, "old", "A summary" + Img(ServePicture("old")));
        await MarkAsync("star", old);

        await Server.RestartAsync(clock: clock);
        await PostAsync("new", Img(ServePicture("new")), starred: true);
        await Waiting.UntilAsync(() => CountKept() == 1);
        Assert.Equal(["/old.xml", "/new.gif"], Site.Requests.Select(request => request.Path));

        clock.Advance(TimeSpan.FromMinutes(5));
        await MarkAsync("ack", "new");
        await Waiting.UntilAsync(() => CountKept() == 2);
        Assert.Equal(["/old.xml", "/new.gif", "/old.gif"], Site.Requests.Select(request => request.Path));

        await AdvanceUntilAsync(() => CountKept() == 3, TimeSpan.FromSeconds(30));
    }

    [Fact]
    public async Task Unstarring_or_deleting_releases_the_pictures_after_a_week()
    {
        await Server.RestartAsync(clock: clock);
        string[] ids = ["unstarred", "deleted", "starred-again", "starred"];
        foreach (var id in ids)
        {
            await PostAsync(id, Img(ServePicture(id)), starred: true);
        }

        await Waiting.UntilAsync(() => CountKept() == 4);
        await MarkAsync("unstar", "unstarred");
        await MarkAsync("unstar", "starred-again");
        await MarkAsync("delete", "deleted");
        await Server.RestartAsync(clock: clock);

        // A new star shows that the worker has had its turn.
        clock.Advance(TimeSpan.FromDays(6));
        await MarkAsync("star", "starred-again");
        await PostAsync("later", Img(ServePicture("later")), starred: true);
        await Waiting.UntilAsync(() => KeptContents().Contains(Gif("later")));
        Assert.Equal(5, CountKept());

        await AdvanceUntilAsync(() => CountKept() == 3, TimeSpan.FromDays(1));
        Assert.Equal(
            [Gif("later"), Gif("starred-again"), Gif("starred")],
            KeptContents().Order(StringComparer.Ordinal)
        );
    }

    private static string ReadAndClose(Stream content)
    {
        using var reader = new StreamReader(content);
        return reader.ReadToEnd();
    }

    private void ServeArticle(string name, string pictures)
    {
        var paragraph = $"<p>{string.Concat(Enumerable.Repeat(Sentence, 5))}</p>";
        Site.Serve(
            $"/{name}",
            $"<html><body><article><h1>{name}</h1>{paragraph}{pictures}{paragraph}</article>",
            "text/html"
        );
    }

    private async Task MarkAsync(string verb, string id) =>
        (
            await Api.PostAsync($"timelines/home/{verb}.json", JsonSerializer.Serialize(new { ids = (string[])[id] }))
        ).EnsureSuccess();

    private List<string> KeptContents() =>
        [.. Server.Get<KeptPictures>().OpenAll(CancellationToken.None).Select(file => ReadAndClose(file.Content))];

    private int CountKept() => KeptContents().Count;

    private Task AdvanceUntilAsync(Func<bool> holds, TimeSpan step) =>
        Waiting.UntilAsync(() =>
        {
            clock.Advance(step);
            return holds();
        });
}
