using BusyBirdNet.BrowserTests.Drivers;

namespace BusyBirdNet.BrowserTests.EveryBrowser;

/// <summary>What a reader does and sees, in any browser. An element is given as the script that finds it.</summary>
internal static class ReaderTab
{
    public const string ListCards = "[...document.querySelectorAll('.bb-page > li > .bb-card')]";
    public const string BarBottom = "document.querySelector('.bb-bar').getBoundingClientRect().bottom";

    private const string IdOfCard = "card => card.querySelector('.bb-status-id').textContent";
    private const string IsLive = "document.querySelector('.bb-reader[data-live]:not([data-restoring])')";

    // Session storage outlasts a reload, and belongs to the test's own server.
    private const string CollectErrors = """
        const note = (error) => sessionStorage.setItem(`error:${error}`, '');
        addEventListener('error', (event) => note(event.message));
        addEventListener('unhandledrejection', (event) => note(event.reason))
        """;

    public static string Card(string id) => $"{ListCards}.find(card => ({IdOfCard})(card) === '{id}')";

    public static string Element(string selector) => $"document.querySelector('{selector}')";

    /// <summary>Waits for a reading page that has been loaded since the last call.</summary>
    public static async Task NextPageAsync(this IBrowserDriver tab)
    {
        await tab.UntilAsync($"!window.isKnownToTest && {IsLive}");
        await tab.RunAsync($"window.isKnownToTest = true; {CollectErrors}");
        await tab.PaintAsync();
    }

    public static Task<string[]> ScriptErrorsAsync(this IBrowserDriver tab) =>
        tab.ReadAsync<string[]>("Object.keys(sessionStorage).filter(key => key.startsWith('error:'))");

    /// <summary>Waits until the page has dealt with what has happened so far.</summary>
    public static Task PaintAsync(this IBrowserDriver tab) =>
        tab.RunAsync("for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame)");

    /// <summary>Stays long enough for what is on screen to count as seen.</summary>
    public static Task LookAsync(this IBrowserDriver tab) =>
        tab.RunAsync("await new Promise(done => setTimeout(done, 300))");

    public static async Task KeyAsync(this IBrowserDriver tab, params string[] keys)
    {
        await tab.PressAsync(keys);
        await tab.PaintAsync();
    }

    public static async Task ClickOnAsync(this IBrowserDriver tab, string element)
    {
        var middle = $"(box => [box.x + box.width / 2, box.y + box.height / 2])({element}.getBoundingClientRect())";
        var point = await tab.ReadAsync<double[]>(middle);
        await tab.ClickAsync((int)point[0], (int)point[1]);
    }

    public static async Task SetSizeAsync(this IBrowserDriver tab, int width, int height)
    {
        await tab.ResizeAsync(width, height);
        await tab.UntilAsync($"innerWidth === {width} && innerHeight === {height}");
        await tab.PaintAsync();
    }

    public static async Task ScrollByAsync(this IBrowserDriver tab, string pixels)
    {
        await tab.RunAsync($"scrollBy(0, {pixels})");
        await tab.PaintAsync();
    }

    /// <summary>Jumps so that the element stands just under the bar, or that many pixels lower.</summary>
    public static async Task JumpToAsync(this IBrowserDriver tab, string element, int gap = 2)
    {
        await tab.UntilAsync(element);
        await tab.ScrollByAsync($"{element}.getBoundingClientRect().top - {BarBottom} - {gap}");
    }

    public static Task<double> TopAsync(this IBrowserDriver tab, string element) =>
        tab.ReadAsync<double>($"{element}.getBoundingClientRect().top");

    /// <summary>The ids of the cards that meet a condition on <c>card</c> and its <c>box</c>.</summary>
    public static Task<string[]> IdsAsync(this IBrowserDriver tab, string condition)
    {
        var meets = $"card => {{ const box = card.getBoundingClientRect(); return {condition}; }}";
        return tab.ReadAsync<string[]>($"{ListCards}.filter({meets}).map({IdOfCard})");
    }

    public static Task<string[]> MarkedIdsAsync(this IBrowserDriver tab) => tab.IdsAsync("'acked' in card.dataset");

    /// <summary>Waits until an element that says this is in the window, clear of the bar.</summary>
    public static Task UntilShownAsync(this IBrowserDriver tab, string text)
    {
        var isShown = $$"""
            element => {
              const box = element.getBoundingClientRect();
              const isInWindow = box.top >= {{BarBottom}} && box.bottom <= innerHeight;
              const isVisible = element.checkVisibility({ visibilityProperty: true });
              return isInWindow && isVisible && element.textContent.includes('{{text}}');
            }
            """;
        return tab.UntilAsync($"[...document.querySelectorAll('.bb-reader p')].some({isShown})");
    }
}
