using System.Text.Json;
using BusyBirdNet.Tests.Push;
using BusyBirdNet.Tests.Sources;

namespace BusyBirdNet.BrowserTests;

/// <summary>
/// The browser has no push service to subscribe at, so the page is handed a stand-in's subscription, and DevTools
/// delivers what that stand-in receives to the real service worker.
/// </summary>
public sealed class PushTests(Chromium chromium) : BrowserTest(chromium)
{
    private const string Password = "correct horse";
    private const string State = "#bb-notify-state";

    private const string CountTabNotifications = """
        window.shown = [];
        window.Notification = class extends Notification {
          constructor(title, options) { super(title, options); shown.push(options.body); }
        };
        """;

    [Fact]
    public async Task Push_takes_over_from_the_tab_and_ends_with_the_login()
    {
        await using var site = await StandInSite.StartAsync();
        using var service = new StandInPushService(site);
        await StartAsync(
            $$""" "PathBase": "/reader", "Password": "{{Password}}", "Outbound": { "AllowPrivate": ["127.0.0.1"] } """
        );
        var page = await NewTabAsync();
        await page.Context.GrantPermissionsAsync(["notifications"]);
        await page.AddInitScriptAsync(HandOut(service));
        await page.GotoAsync("timelines/home");
        await LogInAsync(page);
        await TickAsync(page);
        await Expect(page.Locator(State)).ToContainTextAsync("By push, even with no tab open.");

        await page.GetByText("Quiet hours and devices").ClickAsync();
        var panel = page.Locator("#notifications");
        await Expect(panel).ToContainTextAsync("this device");
        await Expect(panel).ToContainTextAsync("home from level 2");
        await panel.GetByLabel("Quiet from").FillAsync("22:00");
        await page.Button("Save quiet hours").ClickAsync();
        await Expect(panel).ToContainTextAsync("Quiet hours need both times.");
        await panel.GetByLabel("Quiet until").FillAsync("07:00");
        await page.Button("Save quiet hours").ClickAsync();
        await Expect(page.Button("No quiet hours")).ToBeVisibleAsync();
        await PageQualityTests.CheckAsync(page);

        await page.Button("Send a test").ClickAsync();
        await Waiting.UntilAsync(() => service.Accepted.Count == 1);
        await DeliverAsync(page, service.Accepted[0].Payload);
        await Waiting.ForAsync("Notifications reach this device.", () => ReadNotificationsAsync(page));

        await page.Button("Remove").ClickAsync();
        await page.Button("Remove it").ClickAsync();
        await Expect(panel.Locator("li")).ToHaveCountAsync(0);
        await page.GotoAsync("timelines/home");
        await Expect(page.Locator("#bb-toast")).ToContainTextAsync("Push to this device has ended");
        await page.Locator("#bb-toast button").ClickAsync();
        await Expect(page.Locator("#bb-toast")).ToContainTextAsync("Push is on again.");

        await page.Button("Log out").ClickAsync();
        await LogInAsync(page);
        await page.GotoAsync("settings");
        await Expect(panel.Locator("li")).ToHaveCountAsync(0);
    }

    [Fact]
    public async Task The_tab_notifies_only_while_push_is_not_on_and_the_page_says_which()
    {
        await using var site = await StandInSite.StartAsync();
        using var service = new StandInPushService(site);
        await Api.AddManyAsync(1);
        var page = await NewTabAsync();
        await page.Context.GrantPermissionsAsync(["notifications"]);
        await page.AddInitScriptAsync(CountTabNotifications);
        await page.AddInitScriptAsync("PushManager.prototype.subscribe = () => Promise.reject(new Error());");
        await page.ReadAsync();
        await TickAsync(page);
        await Expect(page.Locator(State)).ToContainTextAsync("Only while a tab has this view open. The browser cannot");
        await Api.AddAsync("""{"text":"By the tab","busybird":{"level":2}}""");
        await Expect(page).ToHaveTitleAsync("(1) home · BusyBirdNet");

        await page.EvaluateAsync(HandOut(service));
        await page.Button("Turn on push").ClickAsync();
        await Expect(page.Locator(State)).ToContainTextAsync("By push");
        await Api.AddAsync("""{"text":"By push","busybird":{"level":2}}""");
        await Expect(page).ToHaveTitleAsync("(2) home · BusyBirdNet");
        Assert.Equal(["By the tab"], await page.EvaluateAsync<string[]>("shown"));

        await page.GetByLabel("Notify me from level").UncheckAsync();
        await Expect(page.Locator(State)).ToBeHiddenAsync();
        Assert.DoesNotContain("from level 2", (await Api.GetAsync("settings")).Text, StringComparison.Ordinal);
    }

    [Fact]
    public async Task The_page_says_why_it_can_have_no_notifications()
    {
        // Each script adds to those before it.
        (string Script, string Reason)[] cases =
        [
            ("Object.defineProperty(Notification, 'permission', { value: 'denied' })", "are blocked"),
            ("delete window.Notification; navigator.standalone = false", "Add to Home Screen"),
            ("Object.defineProperty(window, 'isSecureContext', { value: false })", "only on https"),
        ];
        var page = await NewTabAsync(phone: true);
        foreach (var (script, reason) in cases)
        {
            await page.AddInitScriptAsync(script);
            await page.ReadAsync();
            await Expect(page.Locator(State)).ToContainTextAsync(reason);
        }
    }

    [Fact]
    public async Task The_page_of_one_item_marks_it_read_unless_a_warning_covers_it()
    {
        await Api.AddAsync("""{"id":"covered","text":"The butler","busybird":{"warning":"Spoiler"}}""");
        await Api.AddManyAsync(1);
        var page = await ReadAsync("items/1", phone: true);
        await Expect(page.Ids()).ToHaveTextAsync(["covered"]);

        await page.ReadAsync("items/2");
        await Expect(page.Ids()).ToHaveTextAsync(["s0"]);
        await AckedAreAsync("s0");
        await PageQualityTests.CheckAsync(page);

        await page.GotoAsync("items/3");
        await Expect(page.Locator("main")).ToContainTextAsync("no longer kept");
    }

    private static string HandOut(StandInPushService service) =>
        $$"""
            {
              const json = {{JsonSerializer.Serialize(service.Subscription)}};
              const subscription = { toJSON: () => json, unsubscribe: async () => true };
              PushManager.prototype.subscribe = async () => subscription;
              PushManager.prototype.getSubscription = async () => subscription;
              void 0;
            }
            """;

    private static async Task TickAsync(IPage page)
    {
        await page.Button("View and counts").ClickAsync();
        await page.GetByLabel("Notify me from level").CheckAsync();
    }

    private static async Task LogInAsync(IPage page)
    {
        await page.GetByLabel("Password").FillAsync(Password);
        await page.Button("Log in").ClickAsync();
        await Expect(page.Locator(".bb-reader[data-live]")).ToBeAttachedAsync();
    }

    private static Task<string> ReadNotificationsAsync(IPage page) =>
        page.EvaluateAsync<string>(
            "async () => (await (await navigator.serviceWorker.ready).getNotifications()).map(n => n.body).join()"
        );

    private async Task DeliverAsync(IPage page, string data)
    {
        var devTools = await page.Context.NewCDPSessionAsync(page);
        var registered = new TaskCompletionSource<string>();
        devTools.Event("ServiceWorker.workerRegistrationUpdated").OnEvent += (_, update) =>
        {
            foreach (var registration in update!.Value.GetProperty("registrations").EnumerateArray())
            {
                registered.TrySetResult(registration.GetProperty("registrationId").GetString()!);
            }
        };
        await devTools.SendAsync("ServiceWorker.enable");

        var message = new Dictionary<string, object>
        {
            ["origin"] = Address.GetLeftPart(UriPartial.Authority),
            ["registrationId"] = await registered.Task.WaitAsync(Waiting.Deadline),
            ["data"] = data,
        };
        await devTools.SendAsync("ServiceWorker.deliverPushMessage", message);
    }
}
