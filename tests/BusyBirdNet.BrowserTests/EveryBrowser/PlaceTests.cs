using System.Text.Json;
using BusyBirdNet.BrowserTests.Drivers;
using static BusyBirdNet.BrowserTests.EveryBrowser.ReaderTab;

namespace BusyBirdNet.BrowserTests.EveryBrowser;

/// <summary>The text stays where the reader has put it.</summary>
public sealed class PlaceTests(Browsers browsers, Chromium chromium) : EveryBrowserTest(browsers, chromium)
{
    private static readonly string Sentences = string.Concat(Enumerable.Repeat("The terns are back again. ", 12));

    [Theory, MemberData(nameof(Engines))]
    public async Task The_place_is_kept_through_arrivals_a_reload_and_Back(Engine engine)
    {
        await Api.PutAsync("api/timelines/home", """{"pageSize":20}""");
        await Api.AddManyAsync(60);
        var tab = await ReadAsync(engine);
        await tab.JumpToAsync(Card("s15"));
        await tab.JumpToAsync(Card("s25"), gap: -30);
        var top = await tab.TopAsync(Card("s25"));

        await Api.AddManyAsync(3, prefix: "new");
        await tab.UntilAsync("document.title.startsWith('(3)')");
        Assert.Equal(top, await tab.TopAsync(Card("s25")), Rounding);

        await tab.ReloadAsync();
        await tab.NextPageAsync();
        Assert.Equal(top, await tab.TopAsync(Card("s25")), Rounding);

        await tab.ClickOnAsync(Element(".bb-sidebar a[href=settings]"));
        await tab.UntilAsync("location.pathname === '/settings' && document.readyState === 'complete'");
        await tab.BackAsync();
        await tab.NextPageAsync();
        Assert.Equal(top, await tab.TopAsync(Card("s25")), Rounding);
    }

    [Theory, MemberData(nameof(Engines))]
    public async Task Late_pictures_move_nothing_and_mark_nothing(Engine engine)
    {
        await using var pictures = await LatePictures.StartAsync();
        await AddAsync(20, i => $"<p>Text {i}</p><p>{pictures.Tag($"p{i}")}</p>");
        var tab = await ReadAsync(engine);
        await pictures.UntilRequestedAsync("p1");
        await tab.JumpToAsync(Card("s8"));
        await tab.LookAsync();
        var top = await tab.TopAsync(Card("s8"));
        var marked = await tab.MarkedIdsAsync();

        pictures.Release();
        await UntilArrivedAsync(tab, "p1");
        await UntilArrivedAsync(tab, "p8");
        Assert.Equal(top, await tab.TopAsync(Card("s8")), Rounding);
        Assert.Equal(marked, await tab.MarkedIdsAsync());
    }

    [Theory, MemberData(nameof(Engines))]
    public async Task A_card_that_late_pictures_push_off_the_screen_stays_unread(Engine engine)
    {
        await using var pictures = await LatePictures.StartAsync();
        await AddAsync(20, i => i == 11 ? $"<p>{pictures.Tag("p11")}</p><p>Caption</p>" : $"<p>Text {i}</p>");
        pictures.Release();
        var tab = await ReadAsync(engine);
        await tab.JumpToAsync(Card("s11"));
        await UntilArrivedAsync(tab, "p11");
        await tab.JumpToAsync(Card("s12"), gap: 390);

        // Until the picture is back, the card before it shows in its place.
        pictures.HoldAgain();
        await tab.ReloadAsync();
        await tab.NextPageAsync();
        Assert.Contains("s10", await tab.IdsAsync($"box.top >= {BarBottom}"));
        await tab.LookAsync();

        pictures.Release();
        await UntilArrivedAsync(tab, "p11");
        await tab.JumpToAsync(Card("s13"));
        var marked = await tab.MarkedIdsAsync();
        Assert.Contains("s12", marked);
        Assert.DoesNotContain("s10", marked);
    }

    [Theory, MemberData(nameof(Engines))]
    public async Task A_reload_inside_a_long_illustrated_article_returns_to_the_same_paragraph(Engine engine)
    {
        await using var pictures = await LatePictures.StartAsync();
        var parts = Enumerable.Range(0, 12).Select(i => $"<p>Part {i}. {Sentences}</p><p>{pictures.Tag($"p{i}")}</p>");
        await Api.AddManyAsync(30);
        await AddArticleAsync(string.Concat(parts));
        pictures.Release();
        var tab = await ReadAsync(engine);
        await tab.ClickOnAsync(Element(".bb-more"));
        await tab.UntilAsync(Element(".bb-article[open]"));
        for (var i = 0; i <= 8; i++)
        {
            await tab.RunAsync($"{Paragraph($"Part {i}.")}.scrollIntoView()");
            await UntilArrivedAsync(tab, $"p{i}");
        }

        var paragraph = Paragraph("Part 8.");
        await tab.JumpToAsync(paragraph, gap: 150);
        var top = await tab.TopAsync(paragraph);

        pictures.HoldAgain();
        await tab.ReloadAsync();
        await tab.NextPageAsync();
        Assert.Equal(top, await tab.TopAsync(paragraph), Rounding);

        await tab.LookAsync();
        pictures.Release();
        await UntilArrivedAsync(tab, "p7");
        Assert.Equal(top, await tab.TopAsync(paragraph), Rounding);

        // Opening the article has marked it, and the reload has marked nothing else.
        Assert.Equal(["article"], await tab.MarkedIdsAsync());
    }

    [Theory, MemberData(nameof(Engines))]
    public async Task A_changed_width_and_folds_move_nothing_and_mark_nothing(Engine engine)
    {
        await AddAsync(20, _ => $"<p>{Sentences}</p>");
        await AddArticleAsync(string.Concat(Enumerable.Range(0, 20).Select(i => $"<p>Part {i}. {Sentences}</p>")));
        var tab = await ReadAsync(engine);
        await tab.JumpToAsync(Card("s9"));
        await tab.LookAsync();
        var top = await tab.TopAsync(Card("s9"));
        var marked = await tab.MarkedIdsAsync();

        await tab.SetSizeAsync(520, Height);
        Assert.Equal(top, await tab.TopAsync(Card("s9")), Rounding);
        await tab.SetSizeAsync(Width, Height);
        Assert.Equal(top, await tab.TopAsync(Card("s9")), Rounding);

        var fold = Element(".bb-article");
        await tab.RunAsync($"{fold}.open = true");
        await tab.PaintAsync();
        Assert.Equal(top, await tab.TopAsync(Card("s9")), Rounding);

        // The paragraph itself goes, so its card takes its place.
        await tab.JumpToAsync(Paragraph("Part 15."));
        await tab.LookAsync();
        await tab.RunAsync($"{fold}.open = false");
        await tab.PaintAsync();
        var shown = await tab.IdsAsync($"box.bottom > {BarBottom}");
        Assert.Equal("article", shown[0]);
        Assert.Equal(marked, await tab.MarkedIdsAsync());
    }

    [Theory, MemberData(nameof(Engines))]
    public async Task Scrolling_up_through_pages_that_come_back_at_another_height_goes_as_far_as_asked(Engine engine)
    {
        await Api.PutAsync("api/timelines/home", """{"pageSize":10}""");
        await AddAsync(50, _ => $"<p>{Sentences}</p>");
        var tab = await ReadAsync(engine);
        await tab.UntilAsync($"(scrollBy(0, 1e6), {Card("s49")})");
        await tab.JumpToAsync(Card("s45"));
        await tab.UntilAsync($"!{Card("s0")}");
        await tab.SetSizeAsync(520, Height);

        while (await tab.ReadAsync<bool>($"!{Card("s0")}"))
        {
            var shown = await tab.IdsAsync($"box.bottom > {BarBottom}");
            var card = Card(shown[0]);
            var top = await tab.TopAsync(card);
            await tab.ScrollByAsync("-700");
            await tab.UntilAsync($"{ListCards}[0].getBoundingClientRect().top < -1.9 * innerHeight || {Card("s0")}");
            Assert.Equal(top + 700, await tab.TopAsync(card), Rounding);
        }
    }

    private static string Paragraph(string start) =>
        $"[...document.querySelectorAll('.bb-html p')].find(p => p.textContent.startsWith('{start}'))";

    private static async Task UntilArrivedAsync(IBrowserDriver tab, string picture)
    {
        await tab.UntilAsync($"""{Element($".bb-html img[src$=\"/{picture}.svg\"]")}.height > 100""");
        await tab.PaintAsync();
    }

    /// <summary>Posts statuses named "s" and a number, the first the newest.</summary>
    private async Task AddAsync(int count, Func<int, string> html)
    {
        object NewStatus(int i) =>
            new
            {
                id = $"s{i}",
                created_at = 1_700_000_000 - i,
                text = $"Status {i}",
                busybird = new { html = html(i) },
            };

        await Api.AddAsync(JsonSerializer.Serialize(Enumerable.Range(0, count).Select(NewStatus)));
    }

    /// <summary>Posts a status that leads the list, and is long enough to be folded.</summary>
    private async Task AddArticleAsync(string html)
    {
        var article = new
        {
            id = "article",
            text = string.Concat(Enumerable.Repeat(Sentences, 12)),
            busybird = new { html },
        };
        await Api.AddAsync(JsonSerializer.Serialize(article));
    }
}
