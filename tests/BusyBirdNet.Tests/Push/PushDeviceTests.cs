using System.Buffers.Text;
using System.Net;
using BusyBirdNet.Access;
using BusyBirdNet.Backups;
using BusyBirdNet.Core;
using BusyBirdNet.Push;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Push;

public sealed class PushDeviceTests : PushTest
{
    private const string Password = "correct horse";

    [Fact]
    public async Task An_expired_subscription_is_removed_and_its_page_is_told()
    {
        foreach (var status in (int[])[404, 410])
        {
            var id = await SubscribeAsync();
            Phone.Refusals.Enqueue(status);
            await AddAsync($"s{status}");
            await RunUntilAsync(() => Devices.Find(id) is null);

            var reply = await CallAsync("save", SaveRequest(Phone.Subscription, id));
            Assert.Null(reply.Ok.Json.GetProperty("id").GetString());
        }

        await RestartAsync();
        Assert.Empty(Devices.All);
    }

    [Fact]
    public async Task A_renewed_subscription_takes_over_from_the_old_one()
    {
        var oldEndpoint = Site.Url("/old");
        (await CallAsync("save", SaveRequest(Phone.SubscriptionAt(oldEndpoint)))).EnsureSuccess();
        await AddAsync("waiting");
        (await PostJsonAsync("ui/push/renew", new { oldEndpoint, subscription = Phone.Subscription })).EnsureSuccess();
        await PhoneShowsAsync("waiting");
        Assert.Equal(Assert.Single(Devices.All).Id, await SubscribeAsync());
    }

    [Fact]
    public async Task A_device_goes_with_its_login()
    {
        var password = Server.Get<OwnerPassword>();
        await SubscribeAsync();
        password.Set(Password);
        await Waiting.UntilAsync(() => !Devices.All.Any());

        var desk = await AddLoggedInAsync();
        var laptop = await AddLoggedInAsync();
        password.LogOut(desk.Report.LoginId!);
        await Waiting.UntilAsync(() => Devices.Find(desk.Id) is null);
        Assert.NotNull(Devices.Find(laptop.Id));

        password.Set(Password);
        await Waiting.UntilAsync(() => !Devices.All.Any());

        await AddLoggedInAsync();
        Clock.Advance(TimeSpan.FromDays(32));
        Api.WithToken(Server.NewToken(Scope.Write));
        await AddAsync("after the cookie has lapsed");
        await RunUntilAsync(() => !Devices.All.Any());
        Assert.Empty(Site.Requests);
    }

    [Fact]
    public async Task A_private_address_is_not_contacted_and_no_reply_gives_the_address_away()
    {
        await RestartAsync(settings: "");
        var id = await SubscribeAsync();
        await AddAsync("news");
        await RunUntilAsync(() => Devices.Find(id)!.Error is not null);
        Assert.Empty(Site.Requests);

        var saved = await CallAsync("save", SaveRequest(Phone.Subscription, id));
        var settings = await Api.GetAsync("settings");
        foreach (var text in (string[])[saved.Text, settings.Text])
        {
            Assert.Contains("is a private address", text, StringComparison.Ordinal);
            Assert.DoesNotContain(new Uri(Phone.Endpoint).Segments[^1], text, StringComparison.Ordinal);
        }
    }

    [Fact]
    public async Task A_redirect_is_not_followed()
    {
        var moved = Site.Redirect("/moved", Phone.Endpoint);
        (await CallAsync("save", SaveRequest(Phone.SubscriptionAt(moved)))).EnsureSuccess();
        var sending = Server.Get<PushDelivery>().SendTestAsync(Devices.All.Single(), CancellationToken.None);
        var refusal = await Assert.ThrowsAsync<RefusedException>(() => sending);
        Assert.Contains("answered 302", refusal.Message, StringComparison.Ordinal);
        Assert.Equal("/moved", Assert.Single(Site.Requests).Path);
    }

    [Fact]
    public async Task Bad_subscriptions_and_tokens_are_refused()
    {
        static object WithKeys(byte[] p256dh, string auth = "AAAAAAAAAAAAAAAAAAAAAA") =>
            new { endpoint = "https://push.invalid/1", keys = new { p256dh = Base64Url.EncodeToString(p256dh), auth } };

        var vapid = await Server.Get<VapidKeys>().GetAsync();
        (object Subscription, string Cause)[] cases =
        [
            (Phone.SubscriptionAt("http://push.invalid/1"), "endpoint"),
            (Phone.SubscriptionAt("https://me:secret@push.invalid/1"), "endpoint"),
            (Phone.SubscriptionAt($"https://push.invalid/{new string('a', 3_000)}"), "endpoint"),
            (WithKeys([1, 2, 3]), "p256dh"),
            (WithKeys([4, .. Enumerable.Repeat<byte>(7, 64)]), "p256dh"),
            (WithKeys(Base64Url.DecodeFromChars(vapid.PublicKey), auth: "short"), "auth"),
        ];
        foreach (var (subscription, cause) in cases)
        {
            var reply = await CallAsync("save", SaveRequest(subscription));
            reply.AssertRefused(HttpStatusCode.BadRequest, cause);
        }

        Api.WithToken(Server.NewToken(Scope.Admin));
        var withToken = await CallAsync("save", SaveRequest(Phone.Subscription));
        withToken.AssertRefused(HttpStatusCode.Forbidden, "not with a token");
        Assert.Empty(Devices.All);
    }

    [Fact]
    public async Task Only_a_backup_with_secrets_has_the_devices_and_the_keys()
    {
        await SubscribeAsync();
        var keys = await Server.Get<VapidKeys>().GetAsync();
        using var scratch = new ScratchFolder();
        foreach (var secrets in (bool[])[false, true])
        {
            var archive = scratch.File($"{secrets}.zip");
            await Server.Get<BackupMaker>().WriteAsync(archive, secrets, CancellationToken.None);
            RestoreResult? result = null;
            await using var restored = await TestServer.StartAsync(prepare: folder =>
                result = BackupArchive.Restore(archive, folder)
            );

            var documents = restored.Get<IDocumentStore>();
            Assert.Equal(secrets, documents.ReadAll<object>(VapidKeys.Kind).Count == 1);
            Assert.Equal(secrets, restored.Get<PushDevices>().All.Any());
            Assert.Equal(secrets, keys == await restored.Get<VapidKeys>().GetAsync());
            Assert.Equal(!secrets, result!.Omissions!.Any(line => line.StartsWith("Push", StringComparison.Ordinal)));
        }

        var stored = Server.Get<IDocumentStore>().ReadAll<object>(PushDevices.Kind).Single().ToString();
        Assert.DoesNotContain("/push/", stored, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_device_whose_keys_are_lost_is_dropped()
    {
        await SubscribeAsync();
        await RestartAsync();
        Directory.Delete(Server.Folder.File("keys"), recursive: true);
        await RestartAsync();
        await Waiting.UntilAsync(() => Server.Get<IDocumentStore>().ReadAll<object>(PushDevices.Kind).Count == 0);

        await SubscribeAsync();
        await AddAsync("news");
        await PhoneShowsAsync("news");
    }

    private static object SaveRequest(object subscription, string? id = null) =>
        new
        {
            id,
            subscription,
            views = new { all = 2 },
            timeZone = "Nowhere/New",
            utcOffset = "+0900",
        };

    private async Task<PushDevice> AddLoggedInAsync()
    {
        var loginId = Server.Get<OwnerPassword>().LogIn(Password);
        var address = new PushAddress(Site.Url($"/{loginId}"), P256dh: "", Auth: "");
        return await Devices.AddAsync(new DeviceReport("A browser", loginId, address, "UTC", [new(null, null, 0)]));
    }
}
