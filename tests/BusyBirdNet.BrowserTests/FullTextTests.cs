using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Tests.Sources;
using static BusyBirdNet.Tests.Sources.FullText.ArticlePages;

namespace BusyBirdNet.BrowserTests;

public sealed class FullTextTests(Chromium chromium) : BrowserTest(chromium)
{
    [Fact]
    public async Task A_key_or_a_button_shows_the_article_or_the_reason_in_either_layout()
    {
        await using var site = await StandInSite.StartAsync();
        site.Serve("/news/a", Page(Paragraphs("kittiwakes", 9)), "text/html");
        site.Serve("/news/c", Page(Paragraphs("fulmars", 9)), "text/html");
        var url = site.Serve("/feed", Feed(Item("a"), Item("b", title: "Gone"), Item("c", title: "Fulmars")));
        var added = await Api.PostAsync("api/timelines/home/sources", JsonSerializer.Serialize(new { url }));
        await Api.PostAsync($"api/sources/{added.Json.Text("id")}/refresh");
        var page = await ReadAsync();
        var pane = page.Locator("#bb-pane");

        await page.Keyboard.PressAsync("j");
        await page.Keyboard.PressAsync("f");
        await Expect(pane.GetByText("kittiwakes 9")).ToBeVisibleAsync();
        await pane.GetByText("The feed’s own summary").ClickAsync();
        await Expect(pane.GetByText("They arrived on Monday.")).ToBeVisibleAsync();
        await PageQualityTests.CheckAsync(page);

        await page.Locator(".bb-row-title", new() { HasText = "Gone" }).ClickAsync();
        await Expect(pane.Locator(".bb-title")).ToHaveTextAsync("Gone");
        await pane.GetByRole(AriaRole.Button, new() { Name = "Full text" }).ClickAsync();
        await Expect(pane.Locator(".bb-full-text")).ToContainTextAsync("answered 404");

        await page.Keyboard.PressAsync("l");
        var card = page.Locator(".bb-card:not(.bb-row)", new() { HasText = "Fulmars" });
        await card.GetByRole(AriaRole.Button, new() { Name = "More actions" }).ClickAsync();
        await card.GetByRole(AriaRole.Button, new() { Name = "Full text" }).ClickAsync();
        await Expect(card.GetByText("fulmars 9")).ToBeVisibleAsync();
    }
}
