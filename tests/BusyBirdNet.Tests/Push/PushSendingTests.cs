using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Push;
using BusyBirdNet.Tests.Sources;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Push;

public sealed class PushSendingTests : PushTest
{
    [Fact]
    public async Task A_message_is_signed_for_its_service_keeps_a_warning_closed_and_leads_to_its_status()
    {
        await AddAsync("from before");
        await SubscribeAsync();
        await AddAsync("too low", level: 1);
        await Api.AddAsync(
            """{"id":"w","text":"butler","user":{"screen_name":"wren"},"busybird":{"level":2,"warning":"Spoiler"}}"""
        );
        await PhoneShowsAsync("Spoiler");

        var message = Phone.Accepted[0];
        Assert.Equal("wren", message["title"]);
        Assert.DoesNotContain("butler", message.Payload, StringComparison.Ordinal);
        Assert.Equal("aes128gcm", message.Headers["Content-Encoding"]);
        Assert.Equal("86400", message.Headers["TTL"]);

        var key = (await CallAsync("key", new { })).Json.GetProperty("key").GetString()!;
        var claims = VerifyToken(message.Headers["Authorization"], key);
        Assert.Equal(Site.Url(""), claims.GetProperty("aud").GetString());
        Assert.StartsWith("mailto:", claims.GetProperty("sub").GetString(), StringComparison.Ordinal);

        var page = await Api.GetAsync(message["path"]);
        Assert.Contains("butler", page.Ok.Text, StringComparison.Ordinal);
        Assert.DoesNotContain("too low", page.Text, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_burst_is_one_notification_that_counts_each_unread_status_once()
    {
        await Api.PutAsync("api/timelines/other");
        await Api.PutAsync("api/timelines/hidden", """{"hidden":true}""");
        await SubscribeAsync("""{"1":2,"all":3,"99":0}""");
        await Api.AddManyAsync(1_200, i => i == 700 ? 4 : 3);
        await AddAsync("counted", level: 3, "other");
        await AddAsync("too low", level: 2, "other");
        await AddAsync("not in All", level: 9, "hidden");
        await AddAsync("read", level: 9);
        await Api.PostAsync("timelines/home/ack.json", """{"ids":["read"]}""");
        await PhoneShowsAsync("Status s700\n…and 1,200 more");
    }

    [Fact]
    public async Task A_source_can_have_a_lower_level_than_its_timeline()
    {
        var url = Site.Serve("/feed", StandInSite.Rss("Terns"));
        var source = await Api.PostAsync("api/timelines/home/sources", JsonSerializer.Serialize(new { url }));
        var sourceId = source.Ok.Json.GetProperty("id").GetString()!;
        await RunUntilAsync(() => Server.Get<IStatusStore>().LastSequence == 1);
        await SubscribeAsync($$"""{"1":2,"1@{{sourceId}}":0}""");

        await AddAsync("too low", level: 0);
        Site.Serve("/feed", StandInSite.Rss("Gulls", "Terns"));
        await RunUntilAsync(() => Server.Get<IStatusStore>().LastSequence == 3, secondsPerStep: 300);
        await PhoneShowsAsync("Gulls");
        Assert.Equal("Stand-in", Phone.Accepted[0]["title"]);
    }

    [Fact]
    public async Task A_restart_loses_nothing_and_repeats_nothing()
    {
        await SubscribeAsync();
        await AddAsync("sent");
        await PhoneShowsAsync("sent");
        await AddAsync("waiting");
        await RestartAsync();
        await PhoneShowsAsync("sent", "waiting");
    }

    [Fact]
    public async Task What_comes_in_quiet_hours_and_stays_unread_is_one_notification_at_their_end()
    {
        // It is 23:00 in Tokyo.
        var end = Clock.GetUtcNow().AddHours(8);
        var id = await SubscribeAsync(timeZone: "Asia/Tokyo");
        await Devices.SetQuietHoursAsync(id, new QuietHours(new TimeOnly(22, 0), new TimeOnly(7, 0)));
        await AddAsync("read", level: 9);
        await AddAsync("first", level: 3);
        await RunUntilAsync(() => Clock.GetUtcNow() >= end.AddMinutes(-30), secondsPerStep: 1_800);
        await AddAsync("second");
        await Api.PostAsync("timelines/home/ack.json", """{"ids":["read"]}""");
        Assert.Empty(Phone.Accepted);

        Clock.SetUtcNow(end);
        await PhoneShowsAsync("first\n…and 1 more");
    }

    [Fact]
    public async Task A_busy_service_is_tried_again_when_it_says_and_a_rejected_message_holds_up_no_other()
    {
        var start = Clock.GetUtcNow();
        var id = await SubscribeAsync();
        Phone.Refusals.Enqueue(429);
        Phone.Refusals.Enqueue(500);
        await AddAsync("retried");
        await RunUntilAsync(() => Phone.Refusals.IsEmpty, secondsPerStep: 60);
        Assert.True(Clock.GetUtcNow() - start >= TimeSpan.FromSeconds(600));
        await PhoneShowsAsync("retried");
        Assert.Null(Devices.Find(id)!.Error);

        Phone.Refusals.Enqueue(413);
        await AddAsync("rejected");
        await RunUntilAsync(() => Devices.Find(id)!.Error is not null);
        await AddAsync("next");
        await PhoneShowsAsync("retried", "next");
    }

    [Fact]
    public async Task Learned_levels_count_only_where_the_timeline_asks_for_that()
    {
        await Api.PutAsync("api/timelines/home", """{"learn":true,"notifyLearned":true}""");
        await Api.LikeTidesAsync();

        // Only the best tenth rises, and the starred statuses alone would fill that.
        await Api.DoAsync(await Api.PostAsync("skipped", 100, ReadingLife.Chess), "ack");
        await Api.InterestAsync();
        await SubscribeAsync("""{"1":1}""");
        await Api.PostAsync("tide", 1, ReadingLife.Tides);
        await RunUntilAsync(() => Phone.Accepted.Count == 1);
        var tide = Server.Get<IStatusStore>().Find(timelineId: 1, "tide0")!;
        Assert.Equal($"items/{tide.Sequence}", Phone.Accepted[0]["path"]);

        await Api.PutAsync("api/timelines/home", """{"notifyLearned":false}""");
        await Api.DoAsync(["tide0"], "star", "ack");

        // The burst stays open while the clock stands, so the later status has its learned level in time.
        await AddAsync("given", level: 5);
        await Api.PostAsync("later", 1, ReadingLife.Tides);
        Assert.InRange((await Api.LearnedLevelsAsync())["later0"], 1, 2);
        await PhoneShowsAsync(Phone.Accepted[0]["body"], "given");
    }

    /// <summary>Checks a header of RFC 8292, and gives the token's claims.</summary>
    private static JsonElement VerifyToken(string authorization, string key)
    {
        const string Start = "vapid t=";
        var end = $", k={key}";
        Assert.StartsWith(Start, authorization, StringComparison.Ordinal);
        Assert.EndsWith(end, authorization, StringComparison.Ordinal);

        var parts = authorization[Start.Length..^end.Length].Split('.');
        var signed = Encoding.ASCII.GetBytes($"{parts[0]}.{parts[1]}");
        using var verifier = ECDsa.Create(StandInPushService.ReadPoint(Base64Url.DecodeFromChars(key)));
        Assert.True(verifier.VerifyData(signed, Base64Url.DecodeFromChars(parts[2]), HashAlgorithmName.SHA256));
        return JsonElement.Parse(Base64Url.DecodeFromChars(parts[1]));
    }
}
