using BusyBirdNet.Tests.Sending.StandIns;

namespace BusyBirdNet.BrowserTests;

/// <summary>The dashboard is at localhost and the network at 127.0.0.1, which are two sites to a browser.</summary>
public sealed class ConnectTests(Chromium chromium) : BrowserTest(chromium)
{
    [Fact]
    public async Task On_loopback_an_account_is_denied_then_approved_and_its_lists_are_picked()
    {
        await using var api = await StandInApi.StartAsync();
        var mastodon = new StandInMastodonLogin(api);
        object[] lists = [new { id = "7", title = "<b>Birds</b>" }, new { id = "8", title = "Boats" }];
        mastodon.OnLoggedIn("/api/v1/lists", _ => lists);
        var page = await NewTabAsync();
        await page.GotoAsync($"http://localhost:{Address.Port}/settings");

        // The worker passes the page on that the return leads to.
        await page.EvaluateAsync("navigator.serviceWorker.register('service-worker.js').then(() => {})");
        await page.EvaluateAsync("navigator.serviceWorker.ready.then(() => {})");
        await DecideAsync(page, api, "Deny");
        await Expect(page.Locator(".bb-connection")).ToContainTextAsync("Access was denied");
        await DecideAsync(page, api, "Authorize");
        await Expect(page.Locator(".bb-connection")).ToContainTextAsync($"Connected @wren@{api.Host}.");
        await Expect(page.Locator(".bb-connection")).ToBeInViewportAsync();
        Assert.True(await page.EvaluateAsync<bool>("navigator.serviceWorker.controller !== null"));

        await page.Button("Choose lists and tags").ClickAsync();
        await page.GetByLabel("<b>Birds</b>").CheckAsync();
        await page.Button("Add the ticked ones").ClickAsync();
        await Expect(page.Locator(".bb-picker .bb-outcome")).ToHaveTextAsync("Added 1 source to home.");
        await Expect(page.GetByLabel("<b>Birds</b> · added to home")).ToBeDisabledAsync();
        await Expect(page.GetByLabel("Boats")).Not.ToBeCheckedAsync();
        await PageQualityTests.CheckAsync(page);

        await page.Locator(".bb-connection a").First.ClickAsync();
        await Expect(page.Card($"mastodon:{api.Host}:2")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task Behind_nginx_with_a_password_and_a_sub_path_the_return_is_still_logged_in()
    {
        await using var api = await StandInApi.StartAsync();
        _ = new StandInMastodonLogin(api);
        using var nginx = new Nginx(Address.Port);
        await StartAsync(
            $"""  "PublicUrl": "{nginx.Address}", "TrustedProxies": ["127.0.0.1"], "Password": "open sesame" """
        );
        var page = await NewTabAsync();
        await page.GotoAsync($"{nginx.Address}settings");
        await page.GetByLabel("Password").FillAsync("open sesame");
        await page.Button("Log in").ClickAsync();

        await DecideAsync(page, api, "Authorize");

        await Expect(page.Locator(".bb-connection")).ToContainTextAsync($"Connected @wren@{api.Host}.");
        Assert.StartsWith($"{nginx.Address}settings?connection=", page.Url);
        Assert.Equal($"{nginx.Address}accounts/return", api.Writes[0].Form("redirect_uris"));
    }

    private static async Task DecideAsync(IPage page, StandInApi network, string button)
    {
        await page.GetByLabel("Server or handle").FillAsync(network.Host);
        await page.Button("Connect").ClickAsync();
        await page.Button(button).ClickAsync();
    }
}
