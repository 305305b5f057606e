using System.Text.Json;
using BusyBirdNet.Tests.Sources;

namespace BusyBirdNet.BrowserTests;

/// <summary>Gives a timeline articles, which unlike the other tests' statuses have titles.</summary>
internal static class Articles
{
    public static string LongText { get; } =
        string.Join("\n\n", Enumerable.Repeat("The tide came in, and went out.", 120));

    /// <summary>
    /// Posts articles named a0, a1 and so on, the first the newest, each a day older than the one before.
    /// </summary>
    public static Task<int> AddArticlesAsync(this ApiClient api, int count, string timeline = "home")
    {
        var now = DateTimeOffset.UtcNow;
        var articles = Enumerable
            .Range(0, count)
            .Select(number => new
            {
                id = $"a{number}",
                created_at = now.AddDays(-number).AddHours(-1).ToUnixTimeSeconds(),
                text = $"Headline {number}\n\n{LongText}",
                user = new { screen_name = "wren" },
                busybird = new
                {
                    title = $"Headline {number}",
                    status_permalink = $"{api.Http.BaseAddress}healthz?a={number}",
                },
            });
        return api.AddAsync(JsonSerializer.Serialize(articles), timeline);
    }

    /// <summary>Subscribes to a feed with these titles, reads it, and returns the source's id.</summary>
    public static async Task<string> SubscribeAsync(
        this ApiClient api,
        StandInSite site,
        string name,
        params string[] titles
    )
    {
        var settings = new
        {
            url = site.Serve($"/{name}", StandInSite.Rss(titles)),
            name,
            paused = true,
        };
        var added = await api.PostAsync("api/timelines/home/sources", JsonSerializer.Serialize(settings));
        var id = added.Ok.Json.GetProperty("id").GetString()!;
        var refreshed = await api.PostAsync($"api/sources/{id}/refresh");
        Assert.Equal(titles.Length, refreshed.Count);
        return id;
    }

    public static ILocator Headline(this IPage page, int number) =>
        page.Locator(".bb-row").GetByText($"Headline {number}", new() { Exact = true });

    public static ILocator Article(this IPage page) => page.Locator("#bb-pane");

    /// <summary>Picks an entry of a card's menu.</summary>
    public static async Task ChooseAsync(this ILocator card, string entry)
    {
        await card.HoverAsync();
        await card.GetByLabel("More actions").ClickAsync();
        await card.GetByRole(AriaRole.Button, new() { Name = entry, Exact = true }).ClickAsync();
    }
}
