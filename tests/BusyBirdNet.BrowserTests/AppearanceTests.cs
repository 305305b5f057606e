namespace BusyBirdNet.BrowserTests;

public sealed class AppearanceTests(Chromium chromium) : BrowserTest(chromium)
{
    private const string LightPage = "rgb(246, 245, 241)";
    private const string DarkPage = "rgb(21, 24, 27)";

    [Fact]
    public async Task The_theme_and_text_size_are_in_place_before_the_body_and_belong_to_one_browser()
    {
        var page = await NewTabAsync(phone: true);
        await page.GotoAsync("settings");
        await page.GetByLabel("Dark").CheckAsync();
        await page.GetByLabel("Largest").CheckAsync();
        await page.AddInitScriptAsync(
            """
            const note = () => document.body && (window.firstTheme ??= `${document.documentElement.dataset.theme}`);
            new MutationObserver(note).observe(document, { childList: true, subtree: true });
            """
        );

        await page.ReloadAsync();

        Assert.Equal("dark", await page.EvaluateAsync<string>("window.firstTheme"));
        await Expect(page.GetByLabel("Dark")).ToBeCheckedAsync();
        await Expect(page.Locator("body")).ToHaveCSSAsync("background-color", DarkPage);
        await Expect(page.Locator("body")).ToHaveCSSAsync("font-size", "20px");
        await PageQualityTests.CheckAsync(page);

        var other = await ReadAsync();
        await Expect(other.Locator("body")).ToHaveCSSAsync("background-color", LightPage);
    }

    [Fact]
    public async Task Light_overrides_a_dark_system_in_every_tab_until_system_is_chosen_again()
    {
        var settings = await NewTabAsync(scheme: ColorScheme.Dark);
        await settings.GotoAsync("settings");
        var other = await settings.Context.NewPageAsync();
        await other.GotoAsync("rules");

        await settings.GetByLabel("Light", new() { Exact = true }).CheckAsync();
        await Expect(other.Locator("body")).ToHaveCSSAsync("background-color", LightPage);
        await settings.GetByLabel("System").CheckAsync();
        await Expect(other.Locator("body")).ToHaveCSSAsync("background-color", DarkPage);
    }
}
