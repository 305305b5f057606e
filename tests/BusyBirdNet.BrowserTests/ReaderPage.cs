using System.Text.RegularExpressions;

namespace BusyBirdNet.BrowserTests;

/// <summary>What a reader does on a page.</summary>
internal static class ReaderPage
{
    public static async Task<IPage> ReadAsync(this IPage page, string path = "timelines/home")
    {
        await page.GotoAsync(path);
        return await page.LiveAsync();
    }

    public static async Task<IPage> LiveAsync(this IPage page)
    {
        await Expect(page.Locator(".bb-reader[data-live]:not([data-restoring])")).ToBeAttachedAsync();
        return page;
    }

    public static ILocator Card(this IPage page, string id)
    {
        var statusId = page.Locator(".bb-status-id", new() { HasTextRegex = new Regex($"^{id}$") });
        return page.Locator(".bb-card", new() { Has = statusId });
    }

    public static ILocator Ids(this IPage page) => page.Locator(".bb-status-id");

    public static ILocator Button(this IPage page, string name) =>
        page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });

    public static async Task<float> TopAsync(this ILocator element) => (await element.BoundingBoxAsync())!.Y;

    /// <summary>Draws a finger across the middle of the element.</summary>
    public static async Task SwipeAsync(this ILocator element, int fromX, int toX)
    {
        var box = (await element.BoundingBoxAsync())!;
        var y = box.Y + (box.Height / 2);
        var touchScreen = await element.Page.Context.NewCDPSessionAsync(element.Page);

        Task TouchAsync(string type, params int[] positions)
        {
            var points = positions.Select(x => new { x, y }).ToArray();
            return touchScreen.SendAsync(
                "Input.dispatchTouchEvent",
                new() { ["type"] = type, ["touchPoints"] = points }
            );
        }

        await TouchAsync("touchStart", fromX);
        await TouchAsync("touchMove", (fromX + toX) / 2);
        await TouchAsync("touchMove", toX);
        await TouchAsync("touchEnd");
    }

    public static async Task KeysAsync(this IPage page, params string[] keys)
    {
        foreach (var key in keys)
        {
            await page.Keyboard.PressAsync(key);
        }
    }

    /// <summary>Stays long enough for what is on screen to count as seen.</summary>
    public static Task LookAsync(this IPage page) => page.WaitForTimeoutAsync(500);

    /// <summary>Jumps so that the card stands just under the bar.</summary>
    public static async Task ScrollToAsync(this IPage page, string id)
    {
        const string ScrollUnderBar =
            "card => scrollBy(0, card.getBoundingClientRect().top - document.querySelector('.bb-bar').offsetHeight)";
        await page.Card(id).EvaluateAsync(ScrollUnderBar);
        await page.EvaluateAsync("() => new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))");
    }
}
