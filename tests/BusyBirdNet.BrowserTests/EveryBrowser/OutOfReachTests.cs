using BusyBirdNet.BrowserTests.Drivers;
using static BusyBirdNet.BrowserTests.EveryBrowser.ReaderTab;

namespace BusyBirdNet.BrowserTests.EveryBrowser;

/// <summary>Where the list cannot be loaded it says so, and it carries on by itself.</summary>
public sealed class OutOfReachTests(Browsers browsers, Chromium chromium) : EveryBrowserTest(browsers, chromium)
{
    private const string Note = "The server cannot be reached";

    [Theory, MemberData(nameof(Engines))]
    public async Task The_end_of_the_list_says_so_and_goes_on_with_the_next_card_after_a_restart(Engine engine)
    {
        await Api.PutAsync("api/timelines/home", """{"pageSize":40}""");
        await Api.AddManyAsync(60);
        var tab = await ReadAsync(engine);
        await StopAsync();
        await tab.ScrollByAsync("1e6");
        await tab.UntilShownAsync(Note);

        await StartAsync();
        await tab.NextPageAsync();
        await tab.UntilAsync(Card("s40"));
        Assert.Contains("s40", await tab.IdsAsync($"box.top >= {BarBottom} && box.bottom <= innerHeight"));
    }

    [Theory, MemberData(nameof(Engines))]
    public async Task An_unloaded_page_says_so_and_fills_again_though_nothing_reconnects(Engine engine)
    {
        await Api.PutAsync("api/timelines/home", """{"pageSize":30}""");
        await Api.AddManyAsync(90);
        var tab = await ReadAsync(engine);
        await tab.UntilAsync($"(scrollBy(0, 1e6), {Card("s89")} && !{Card("s0")})");

        // Only requests fail. The Blazor connection stays up, so no reconnection will prompt the list.
        await tab.RunAsync("window.realFetch = fetch; window.fetch = () => Promise.reject(new TypeError())");
        await tab.ScrollByAsync("1500 - scrollY");
        await tab.UntilShownAsync(Note);

        await tab.RunAsync("window.fetch = realFetch");
        await tab.UntilAsync(Card("s0"));
        await tab.UntilAsync($"!{Element(".bb-list")}.textContent.includes('{Note}')");
        Assert.NotEmpty(await tab.IdsAsync("box.top > 0 && box.bottom < innerHeight"));
    }
}
