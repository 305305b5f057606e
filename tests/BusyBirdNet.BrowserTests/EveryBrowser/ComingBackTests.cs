using BusyBirdNet.BrowserTests.Drivers;
using BusyBirdNet.Tests.Sending.StandIns;
using static BusyBirdNet.BrowserTests.EveryBrowser.ReaderTab;

namespace BusyBirdNet.BrowserTests.EveryBrowser;

/// <summary>Browsers differ in which headers they keep when another site's form redirects to the dashboard.</summary>
public sealed class ComingBackTests(Browsers browsers, Chromium chromium) : EveryBrowserTest(browsers, chromium)
{
    [Theory, MemberData(nameof(Engines))]
    public async Task The_return_from_a_servers_approval_is_let_in(Engine engine)
    {
        await using var api = await StandInApi.StartAsync();
        _ = new StandInMastodonLogin(api);
        var tab = await ReadAsync(engine);
        await tab.GoToAsync($"{Address}settings");

        var field = Element("#connect input:enabled");
        await tab.UntilAsync(field);
        await tab.RunAsync(
            $$"""
            const field = {{field}};
            field.value = '{{api.Host}}';
            field.dispatchEvent(new Event('change', { bubbles: true }));
            field.form.requestSubmit()
            """
        );
        var authorize = Element("[name=user]");
        await tab.UntilAsync(authorize);
        await tab.ClickOnAsync(authorize);

        await tab.UntilAsync($"location.port === '{Address.Port}' && document.readyState === 'complete'");
        Assert.Contains($"Connected @wren@{api.Host}.", await tab.ReadAsync<string>("document.body.textContent"));
    }
}
