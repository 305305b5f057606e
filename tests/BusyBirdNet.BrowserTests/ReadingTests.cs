using System.Text.Json;
using System.Text.RegularExpressions;

namespace BusyBirdNet.BrowserTests;

public sealed partial class ReadingTests(Chromium chromium) : BrowserTest(chromium)
{
    [Fact]
    public async Task The_curl_line_of_an_empty_timeline_makes_a_status_appear()
    {
        var page = await ReadAsync();
        var curl = CurlLine().Match(await page.Locator("code").InnerTextAsync());
        Assert.Equal(1, (await Api.PostAsync(curl.Groups[2].Value, curl.Groups[1].Value)).Count);
        await Expect(page.Locator(".bb-status-text")).ToHaveTextAsync("Hello, world");
        await Expect(page.Locator("time")).ToHaveTextAsync("now");
    }

    [Fact]
    public async Task The_threshold_folds_what_is_below_it_and_is_remembered_for_its_timeline()
    {
        await Api.AddManyAsync(6, i => i is 0 or 4 ? 2 : 0);
        var page = await ReadAsync();
        await page.Locator(".bb-step[data-level='2']").ClickAsync();
        await Expect(page.Locator(".bb-hidden")).ToHaveTextAsync(["3 statuses hidden here", "1 status hidden here"]);
        await Expect(page.Locator(".bb-threshold-sum")).ToContainTextAsync("Level 2 and up: 2 unread");
        await page.Button("3 statuses hidden here").ClickAsync();
        await Expect(page.Ids()).ToHaveTextAsync(["s0", "s1", "s2", "s3", "s4"]);

        var homeAgain = await ReadAsync();
        await Expect(homeAgain.Ids()).ToHaveTextAsync(["s0", "s4"]);

        var allView = await ReadAsync("all");
        await Expect(allView.Ids()).ToHaveCountAsync(6);
    }

    [Fact]
    public async Task Order_and_read_statuses_are_the_readers_choice()
    {
        await Api.AddManyAsync(3);
        await Api.PostAsync("timelines/home/ack.json", """{"ids":"s1"}""");
        var page = await ReadAsync();
        await page.Button("View and counts").ClickAsync();
        await page.GetByLabel("Oldest first").CheckAsync();
        await Expect(page.Ids()).ToHaveTextAsync(["s2", "s0"]);
        await page.GetByLabel("Read too").CheckAsync();
        await Expect(page.Ids()).ToHaveTextAsync(["s2", "s1", "s0"]);
    }

    [Fact]
    public async Task Arrivals_move_nothing_are_announced_and_then_lead_the_list_whatever_their_dates()
    {
        await Api.AddManyAsync(30);
        var page = await NewTabAsync();
        await page.Context.GrantPermissionsAsync(["notifications"]);
        await page.AddInitScriptAsync(
            "window.shown = []; window.Notification = class extends Notification { constructor(title, options) { super(title, options); shown.push(options.body); } };"
        );
        await page.ReadAsync();
        await page.Button("View and counts").ClickAsync();
        await page.GetByLabel("Notify me from level").CheckAsync();
        await page.KeysAsync("Escape");
        await page.ScrollToAsync("s9");
        var top = await page.Card("s9").TopAsync();

        await Api.AddAsync(
            """[{"id":"urgent","text":"Urgent","busybird":{"level":2}},{"id":"dated","created_at":100000,"text":"Plain"},{"id":"low","busybird":{"level":-1}}]"""
        );
        await Expect(page).ToHaveTitleAsync("(2) home · BusyBirdNet");
        await Expect(page.Locator("link[rel=icon]")).ToHaveAttributeAsync("href", "icons/bird-new.svg");
        Assert.Equal(["Urgent"], await page.EvaluateAsync<string[]>("shown"));
        Assert.Equal(top, await page.Card("s9").TopAsync());

        await page.Button("2 new").ClickAsync();
        await Expect(page).ToHaveTitleAsync("home · BusyBirdNet");
        Assert.Equal(["urgent", "dated"], (await page.Ids().AllTextContentsAsync()).Take(2));
    }

    [Fact]
    public async Task What_one_device_marks_shows_on_another_and_in_the_starred_view()
    {
        await Api.AddManyAsync(3);
        var desk = await ReadAsync();
        var phone = await ReadAsync(phone: true);
        await phone.Card("s0").GetByLabel("Read").TapAsync();
        await phone.Card("s1").GetByLabel("Star").TapAsync();
        await phone.Card("s2").ChooseAsync("Pin");
        await phone.Button("Pin green").TapAsync();

        await Expect(desk.Card("s0")).ToHaveAttributeAsync("data-acked", "");
        await Expect(desk.Card("s1").GetByLabel("Star")).ToHaveAttributeAsync("aria-pressed", "true");
        await Expect(desk.Card("s2")).ToHaveAttributeAsync("data-pin", "green");
        await Expect(desk.Locator(".bb-timelines .bb-total")).ToHaveTextAsync("2 unread");

        await desk.ReadAsync("starred");
        await Expect(desk.Ids()).ToHaveTextAsync(["s1", "s2"]);
    }

    [Fact]
    public async Task Keys_do_what_the_help_says_and_moving_needs_no_server()
    {
        await Api.PutAsync("api/timelines/other");
        await Api.AddManyAsync(4, i => i == 3 ? 1 : 0);
        var longStatus = new
        {
            id = "long",
            text = new string('x', 2000),
            busybird = new { status_permalink = $"{Address}healthz" },
        };
        await Api.AddAsync(JsonSerializer.Serialize(longStatus));
        var page = await ReadAsync();
        await page.KeysAsync("j", "o");
        await Expect(page.Card("long").Locator(".bb-plain")).ToBeVisibleAsync();
        var original = await page.Context.RunAndWaitForPageAsync(() => page.KeysAsync("v"));
        await Expect(original).ToHaveURLAsync($"{Address}healthz");
        await original.CloseAsync();

        await page.Context.SetOfflineAsync(true);
        await page.KeysAsync("o", "j", "j", "k", "m", "s");
        await Expect(page.Locator("[data-current][data-starred]:not([data-acked]) .bb-status-id"))
            .ToHaveTextAsync("s0");
        await page.Context.SetOfflineAsync(false);
        await AckedAreAsync("long");

        await page.KeysAsync("+");
        await Expect(page.Ids()).ToHaveTextAsync(["s3"]);
        await page.KeysAsync("Shift+A");
        await AckedAreAsync("s3 long");
        await Expect(page.Button("Undo")).ToBeVisibleAsync();
        await page.KeysAsync("u");
        await AckedAreAsync("long");
        await page.KeysAsync("-");
        await Expect(page.Ids()).ToHaveCountAsync(4);
        await Api.AddManyAsync(1, prefix: "new");
        await Expect(page.Button("1 new")).ToBeVisibleAsync();
        await page.KeysAsync(".", "?");
        await Expect(page.Ids().First).ToHaveTextAsync("new0");
        await Expect(page.GetByText("Next and previous item")).ToBeVisibleAsync();

        await page.KeysAsync("Escape", "g", "2");
        await Expect(page.Locator("h1")).ToHaveTextAsync("other");
        await page.LiveAsync();
        await page.KeysAsync("g", "h", "o", "Enter");
        await Expect(page.Locator("h1")).ToHaveTextAsync("home");
    }

    [Fact]
    public async Task A_long_list_stays_light_and_the_place_is_kept_across_a_reload_and_Back()
    {
        await Api.PutAsync("api/timelines/home", """{"pageSize":50}""");
        await Api.AddManyAsync(2100);
        var page = await ReadAsync();
        await page.KeysAsync("j", "j");
        await page.WaitForFunctionAsync("() => (scrollBy(0, 1e6), document.querySelectorAll('.bb-page').length > 41)");
        await page.Locator(".bb-page").Nth(40).EvaluateAsync("emptied => emptied.scrollIntoView()");
        await page.ScrollToAsync("s2040");
        Assert.InRange(await page.Ids().CountAsync(), 1, 200);

        var top = await page.Card("s2040").TopAsync();
        await page.ReloadAsync();
        await page.LiveAsync();
        Assert.Equal(top, await page.Card("s2040").TopAsync(), 1.0);

        await page.GetByRole(AriaRole.Link, new() { Name = "Today" }).ClickAsync();
        await Expect(page.Locator("h1")).ToHaveTextAsync("Today");
        await page.GoBackAsync();
        await page.LiveAsync();
        Assert.Equal(top, await page.Card("s2040").TopAsync(), 1.0);

        await page.EvaluateAsync("scrollTo(0, 0)");
        await Expect(page.Card("s0")).ToHaveAttributeAsync("data-acked", "");
    }

    [GeneratedRegex("^curl -d '(.*)' '(.*)'$")]
    private static partial Regex CurlLine();
}
