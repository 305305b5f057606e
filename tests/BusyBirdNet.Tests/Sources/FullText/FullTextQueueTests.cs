using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources;
using BusyBirdNet.Sources.Articles;
using Microsoft.AspNetCore.Http;
using static BusyBirdNet.Tests.Sources.FullText.ArticlePages;

namespace BusyBirdNet.Tests.Sources.FullText;

public sealed class FullTextQueueTests : FakeClockTest
{
    private int ArticleCount => Statuses().Count(FullTextStatus.HasArticle);

    [Fact]
    public async Task A_page_that_hangs_holds_up_no_poll_and_is_fetched_after_a_restart()
    {
        Site.Hang("/news/a");
        ServeArticle("b");
        var source = await SubscribeAsync(fullText: true, "a");
        await Until(() => RequestsFor("a") == 1);

        Site.Serve("/feed", Feed(Item("b", title: "Gulls"), Item("a")));
        Assert.Equal(1, await RefreshAsync(source));
        ServeArticle("a");
        await RestartAsync();
        await Until(() => ArticleCount == 2);

        Assert.Equal((2, 1), (RequestsFor("a"), RequestsFor("b")));
        Assert.Empty(Warnings);
    }

    [Fact]
    public async Task Turning_it_on_fetches_the_unread_items_and_leaves_the_read_ones()
    {
        ServeArticle("a");
        ServeArticle("b");
        var source = await SubscribeAsync(fullText: false, "a", "b");
        await Store.Statuses.UpdateAsync(() => Entries().Take(1), entry => entry.WithAck(Time.GetUtcNow()));

        await ChangeAsync(source, new { fullText = true });
        await Until(() => ArticleCount == 1);

        Assert.Equal((0, 1), (RequestsFor("a"), RequestsFor("b")));
    }

    [Fact]
    public async Task A_site_that_asks_for_a_wait_gets_it_for_all_its_pages()
    {
        Site.Serve("/news/a", AskForAnHour);
        ServeArticle("b");
        var source = await SubscribeAsync(fullText: true, "a", "b");
        await Until(() => Statuses().Any(status => FullTextStatus.ErrorOf(status)?.Contains("429") == true));
        await Task.Delay(TimeSpan.FromSeconds(1));
        Assert.Equal((1, 0), (RequestsFor("a"), RequestsFor("b")));

        ServeArticle("a");
        Time.Advance(TimeSpan.FromMinutes(61));
        await ChangeAsync(source, new { name = "Harbour" });
        await Until(() =>
        {
            // The host's own pace is by this clock too.
            Time.Advance(TimeSpan.FromSeconds(0.1));
            return ArticleCount == 2;
        });

        Assert.All(Statuses(), status =>
            Assert.True(status.Field("busybird").Field("full_text").Field("error").IsAbsent())
        );
    }

    private static Task AskForAnHour(HttpContext context)
    {
        context.Response.StatusCode = 429;
        context.Response.Headers.RetryAfter = "3600";
        return Task.CompletedTask;
    }

    private void ServeArticle(string name) => Site.Serve($"/news/{name}", Page(Paragraphs(name, 3)), "text/html");

    private int RequestsFor(string name) => Site.Requests.Count(request => request.Path == $"/news/{name}");

    private async Task<Source> SubscribeAsync(bool fullText, params string[] names)
    {
        var url = Site.Serve("/feed", Feed(names.Select(name => Item(name, $"Of {name}.", $"News of {name}"))));
        var source = await AddAsync(new SourceSettings { Url = url, FullText = fullText });
        await RefreshAsync(source);
        return source;
    }
}
