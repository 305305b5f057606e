using BusyBirdNet.BrowserTests.Drivers;
using static BusyBirdNet.BrowserTests.EveryBrowser.ReaderTab;

namespace BusyBirdNet.BrowserTests.EveryBrowser;

/// <summary>Scrolling and keys mark what was seen, and nothing else.</summary>
public sealed class MarkingTests(Browsers browsers, Chromium chromium) : EveryBrowserTest(browsers, chromium)
{
    private const int PlayerHeight = 160;

    [Theory, MemberData(nameof(Engines))]
    public async Task Scrolling_marks_what_was_seen_and_nothing_that_was_jumped_over(Engine engine)
    {
        await Api.AddManyAsync(40);
        var tab = await ReadAsync(engine);
        var seen = await tab.IdsAsync("box.top + box.height * 0.75 <= innerHeight");
        await tab.LookAsync();
        Assert.Empty(await tab.MarkedIdsAsync());

        await tab.JumpToAsync(Card("s15"));
        await tab.LookAsync();
        await tab.JumpToAsync(Card("s16"));
        await AckedAreAsync($"{string.Join(' ', seen)} s15");
    }

    [Theory, MemberData(nameof(Engines))]
    public async Task Keys_step_mark_and_star(Engine engine)
    {
        await Api.AddManyAsync(10);
        var tab = await ReadAsync(engine);
        foreach (var key in "jjjkmsjjm")
        {
            await tab.PressAsync($"{key}");
        }

        await AckedAreAsync("s0 s2 s3");
        Assert.Equal(["s3"], await tab.IdsAsync("'current' in card.dataset"));
        Assert.Equal(["s1"], await Api.IdsAsync("q=is:starred"));
    }

    [Theory, MemberData(nameof(Engines))]
    public async Task Paging_skips_nothing_under_the_bar_or_the_player_and_marks_all_that_it_passes(Engine engine)
    {
        await Api.AddManyAsync(40);
        var tab = await ReadAsync(engine);
        await tab.RunAsync($"document.documentElement.style.setProperty('--player-height', '{PlayerHeight}px')");
        var playerTop = Height - PlayerHeight;

        foreach (var key in new[] { " ", "PageDown", " " })
        {
            var cutOff = await tab.IdsAsync($"box.bottom > {playerTop}");
            await tab.LookAsync();
            await PageAsync(tab, key);
            var shown = await tab.IdsAsync($"box.top >= {BarBottom}");
            Assert.Contains(cutOff[0], shown.Take(2));
        }

        var passed = await tab.IdsAsync($"box.bottom <= {BarBottom}");
        await AckedAreAsync(string.Join(' ', passed));

        var uncoveredHeight = playerTop - await tab.ReadAsync<double>(BarBottom);
        Assert.InRange(-await PageAsync(tab, "Shift", " "), uncoveredHeight / 2, uncoveredHeight);
        Assert.InRange(-await PageAsync(tab, "PageUp"), uncoveredHeight / 2, uncoveredHeight);
    }

    [Theory, MemberData(nameof(Engines))]
    public async Task The_paging_keys_are_left_to_a_button_and_to_what_scrolls_by_itself(Engine engine)
    {
        await Api.AddManyAsync(20);
        var tab = await ReadAsync(engine);
        await tab.RunAsync($"{Card("s0")}.querySelector('[data-do=star]').focus()");
        await tab.KeyAsync(" ");
        await tab.UntilAsync($"'starred' in {Card("s0")}.dataset");

        // The sidebar is then too tall for the window.
        var sidebar = Element(".bb-sidebar");
        await tab.RunAsync($"Object.assign({sidebar}.style, {{ display: 'block', height: '60px', overflow: 'auto' }})");
        await tab.RunAsync($"{sidebar}.querySelector('a').focus({{ preventScroll: true }})");
        await tab.KeyAsync("PageDown");
        await tab.UntilAsync($"{sidebar}.scrollTop > 0");
        Assert.Equal(0, await tab.ReadAsync<double>("scrollY"));
    }

    /// <summary>Returns how far down the keys have scrolled the window.</summary>
    private static async Task<double> PageAsync(IBrowserDriver tab, params string[] keys)
    {
        var before = await tab.ReadAsync<double>("scrollY");
        await tab.KeyAsync(keys);
        await tab.UntilAsync($"Math.abs(scrollY - {(int)before}) > 1");
        await tab.PaintAsync();
        return await tab.ReadAsync<double>("scrollY") - before;
    }
}
