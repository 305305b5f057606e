using System.Text.Json;
using System.Text.RegularExpressions;
using BusyBirdNet.Tests.Sources;

namespace BusyBirdNet.BrowserTests;

public sealed class LightboxTests(Chromium chromium) : BrowserTest(chromium)
{
    private const string Drawing = """<svg xmlns="http://www.w3.org/2000/svg" width="200" height="100"/>""";

    [Fact]
    public async Task Pictures_open_step_by_key_and_button_and_give_the_focus_back()
    {
        await using var site = await StandInSite.StartAsync();
        var page = await ReadArticleAsync(site, phone: false);
        var first = page.Locator(".bb-card img[alt='<i>A tern']");

        await first.ClickAsync();
        await Expect(Viewer(page)).ToHaveTextAsync("1 of 3 <i>A tern");
        await PageQualityTests.CheckAsync(page);
        await page.KeysAsync("ArrowRight");
        await Expect(Viewer(page).Locator("img"))
            .ToHaveAttributeAsync("src", new Regex(@"^pictures/[\w-]+/large\.svg$"));
        await page.Button("Next picture").ClickAsync();
        await Expect(Viewer(page)).ToHaveTextAsync("3 of 3 An auk");

        await page.KeysAsync("Escape");
        await Expect(first).ToBeFocusedAsync();
        await page.WaitForFunctionAsync("() => !history.state?.lightbox");
        await page.KeysAsync("Enter", "ArrowLeft");
        await Expect(Viewer(page)).ToHaveTextAsync("3 of 3 An auk");
    }

    [Fact]
    public async Task An_image_that_links_to_a_page_leads_to_that_page()
    {
        await using var site = await StandInSite.StartAsync();
        var page = await ReadArticleAsync(site, phone: false);

        var opened = await page.Context.RunAndWaitForPageAsync(() => page.GetByAltText("A banner").ClickAsync());

        await Expect(opened).ToHaveURLAsync(site.Url("/shop"));
        await Expect(Viewer(page)).ToBeHiddenAsync();
    }

    [Fact]
    public async Task On_a_phone_a_swipe_steps_and_Back_closes_without_leaving_the_page()
    {
        await using var site = await StandInSite.StartAsync();
        var page = await ReadArticleAsync(site, phone: true);
        await page.EvaluateAsync("window.isSamePage = true");
        await page.Locator(".bb-gallery img").TapAsync();

        await page.Locator(".bb-lightbox-stage").SwipeAsync(fromX: 100, toX: 260);
        await Expect(Viewer(page)).ToHaveTextAsync("2 of 3 An owl");
        await page.GoBackAsync();

        await Expect(Viewer(page)).ToBeHiddenAsync();
        Assert.True(await page.EvaluateAsync<bool>("window.isSamePage === true"));
    }

    private static ILocator Viewer(IPage page) => page.Locator("#bb-lightbox");

    private async Task<IPage> ReadArticleAsync(StandInSite site, bool phone)
    {
        string Picture(string name) => site.Serve($"/{name}.svg", Drawing, "image/svg+xml");

        var html = $"""
            <p>Birds :wave:</p>
            <img src="{Picture("tern")}" alt="&lt;i&gt;A tern">
            <a href="{site.Serve("/shop", "Shop", "text/plain")}"><img src="{Picture("banner")}" alt="A banner"></a>
            <a href="{Picture("large")}"><img src="{Picture("small")}" alt="An owl"></a>
            """;
        var status = new
        {
            text = "Birds",
            user = new { screen_name = "wren", profile_image_url = Picture("avatar") },
            entities = new { media = new[] { new { media_url = Picture("auk"), ext_alt_text = "An auk" } } },
            busybird = new { html, emojis = new[] { new { shortcode = "wave", url = Picture("wave") } } },
        };
        await Api.AddAsync(JsonSerializer.Serialize(status));
        return await ReadAsync(phone: phone);
    }
}
