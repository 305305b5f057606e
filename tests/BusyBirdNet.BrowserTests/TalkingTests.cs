using System.Text.Json;
using BusyBirdNet.Tests.Sending.StandIns;

namespace BusyBirdNet.BrowserTests;

public sealed class TalkingTests(Chromium chromium) : BrowserTest(chromium)
{
    [Fact]
    public async Task A_reply_is_written_by_keyboard_outlives_a_reload_and_comes_back_through_its_source()
    {
        await using var network = await StandInApi.StartAsync();
        var mastodon = new StandInMastodon(network);
        mastodon.Add("wren", "Seen any swifts?", visibility: "unlisted", warning: "birds");
        await FollowAsync(mastodon.Source(paused: false));
        var page = await ReadAsync();

        await page.KeysAsync("j", "s", "r");
        await Expect(Text(page)).ToBeFocusedAsync();
        await page.Keyboard.TypeAsync("Just two");
        await Expect(page.Locator(".bb-length")).ToHaveTextAsync("19 / 500");
        await page.ReloadAsync();
        await Expect(Text(page)).ToHaveValueAsync("Just two");
        Assert.Empty(network.Writes);

        await page.KeysAsync("Control+Enter");
        await Expect(page.Locator("#bb-toast")).ToContainTextAsync($"Sent from @me · {network.Host}.");
        Assert.Equal(
            [
                "POST /api/v1/statuses status=@wren Just two"
                    + "&in_reply_to_id=101&visibility=unlisted&spoiler_text=birds&sensitive=true",
            ],
            network.WrittenLines
        );
        await page.Locator("[data-do=fresh]").ClickAsync();
        await Expect(page.Card(mastodon.StatusId(102))).ToContainTextAsync("@wren Just two");

        await page.Card(mastodon.StatusId(101)).Locator("[data-do=reply]").ClickAsync();
        await Expect(Text(page)).ToHaveValueAsync("");
    }

    [Fact]
    public async Task On_a_phone_each_account_has_its_result_and_only_a_decision_sends_an_unknown_one_again()
    {
        await using var network = await StandInApi.StartAsync();
        await using var site = await StandInApi.StartAsync();
        var mastodon = new StandInMastodon(network);
        await FollowAsync(mastodon.Source());
        await FollowAsync(new StandInTenCenturies(site).Source);
        network.RefuseNext(StandInMastodon.Posting, new Answer(422, new { error = "<b>Not</b> now" }));
        site.RefuseNext("POST /api/posts/write", new Answer(504, ""));
        var page = await ReadAsync(phone: true);

        await page.Button("Write").TapAsync();
        await Text(page).FillAsync("Hello");
        await page.GetByLabel($"@elf · {site.Host}").CheckAsync();
        await page.GetByText("More options").TapAsync();
        await page.GetByLabel("Tags").FillAsync("tea");
        await page.Button("Send").TapAsync();
        var results = page.Locator(".bb-result");
        await Expect(results).ToContainTextAsync(["It said: <b>Not</b> now", "It is unknown whether this arrived."]);
        await PageQualityTests.CheckAsync(page);

        await page.ReloadAsync();
        await Expect(results).ToContainTextAsync(["Not sent.", "unknown"]);
        await page.Button("Send").TapAsync();
        await Expect(results).ToContainTextAsync(["Sent.", "unknown"]);
        Assert.Single(site.Writes);

        await page.Button("It did not arrive: send again").TapAsync();
        await Expect(Text(page)).ToBeHiddenAsync();
        Assert.Equal((1, 2, "tea"), (mastodon.Count, site.Writes.Count, site.Writes[1].Form("tags")));
    }

    [Fact]
    public async Task A_thread_opens_in_place_and_likes_edits_and_pins_show_as_they_are()
    {
        await using var network = await StandInApi.StartAsync();
        await using var site = await StandInApi.StartAsync();
        var mastodon = new StandInMastodon(network);
        var centuries = new StandInTenCenturies(site);
        mastodon.Add("wren", "Question")["reblogged"] = true;
        mastodon.Add("lark", "Answer", "101")["unfollowed"] = true;
        mastodon.Add("me", "Mine");
        await Api.PutAsync("api/timelines/home", """{"ackMode":"manual"}""");
        await Api.AddAsync("""{"id":"plain","text":"From a script"}""");
        await FollowAsync(mastodon.Source());
        await FollowAsync(centuries.Source);
        var page = await ReadAsync();
        var theirs = page.Card(mastodon.StatusId(101)).First;
        var mine = page.Card(mastodon.StatusId(103));
        var post = page.Card(centuries.StatusId);
        static ILocator Tool(ILocator card, string name) =>
            card.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });

        await Tool(mine, "Edit").ClickAsync();
        await Expect(Text(page)).ToHaveValueAsync("Mine");
        await Text(page).FillAsync("Mended");
        await page.Button("Save").ClickAsync();
        await Expect(mine).ToContainTextAsync("Mended");
        await Expect(Tool(theirs, "Edit").Or(Tool(post, "Boost")).Or(page.Card("plain").Locator(".bb-talk")))
            .ToHaveCountAsync(0);

        await Tool(theirs, "Favourite").ClickAsync();
        await Expect(Tool(theirs, "Favourite")).ToHaveAttributeAsync("aria-pressed", "true");
        await Tool(post, "Pin on 10Centuries").ClickAsync();
        await Tool(post, "Pin red").ClickAsync();
        await Expect(Tool(post, "Pin on 10Centuries")).ToHaveAttributeAsync("data-pin", "red");
        await page.ReadAsync();
        var marks = page.Locator(
            "[data-do=flag][data-pin=red], [data-do=like][aria-pressed=true], [data-do=repost][aria-pressed=true]"
        );
        await Expect(marks).ToHaveCountAsync(3);
        await Tool(theirs, "Boost").ClickAsync();
        await Expect(Tool(theirs, "Boost")).ToHaveAttributeAsync("aria-pressed", "false");

        await Tool(theirs, "Thread").ClickAsync();
        await Expect(theirs.Locator(".bb-thread .bb-status-text")).ToHaveTextAsync(["Answer"]);
        await PageQualityTests.CheckAsync(page);
        await Tool(theirs, "Reply").Last.ClickAsync();
        await Text(page).FillAsync("Thanks");
        await page.Button("Send").ClickAsync();
        await Expect(theirs.Locator(".bb-thread .bb-status-text")).ToHaveTextAsync(["Answer", "@lark Thanks"]);

        await Tool(mine, "Delete").ClickAsync();
        await page.Button("Delete it").ClickAsync();
        await Expect(mine).ToHaveCountAsync(0);
        Assert.Equal(
            ["PUT 103", "POST 101/favourite", "POST 101/unreblog", "POST /api/v1/statuses", "DELETE 103"],
            network.Writes.Select(request => request.Line.Replace("/api/v1/statuses/", "", StringComparison.Ordinal))
        );
        Assert.Equal(3, (await Api.IdsAsync("ack_state=unacked")).Length);
    }

    [Fact]
    public async Task A_quote_keeps_its_upright_photo_through_a_reload_and_its_author_is_muted_from_the_card()
    {
        await using var network = await StandInApi.StartAsync();
        var mastodon = new StandInMastodon(network);
        mastodon.Add("wren", "Terns");
        await FollowAsync(mastodon.Source());
        var page = await ReadAsync(phone: true);
        var menu = page.Card(mastodon.StatusId(101)).Locator("[data-do=menu]");
        var pictures = page.Locator(".bb-attached img");
        var photo = await CreateSidewaysPhotoAsync(page);
        var notes = new FilePayload
        {
            Name = "notes.png",
            MimeType = "image/png",
            Buffer = [1, 2, 3],
        };

        await menu.TapAsync();
        await page.Button("Quote").TapAsync();
        await Text(page).FillAsync("Look");
        await page.Locator("#bb-compose input[type=file]").SetInputFilesAsync([photo, photo, notes]);
        await Expect(page.Locator(".bb-picture-problem")).ToContainTextAsync("notes.png is not a picture");
        await page.GetByLabel("Description of the picture").Last.FillAsync("A tern");
        await page.Button("Remove the picture").First.TapAsync();
        await PageQualityTests.CheckAsync(page);

        await page.ReloadAsync();
        await Expect(page.GetByLabel("Description of the picture")).ToHaveValueAsync("A tern");
        await Expect(pictures).ToHaveJSPropertyAsync("naturalHeight", 40);
        await page.Button("Send").TapAsync();
        await Expect(Text(page)).ToBeHiddenAsync();

        await menu.TapAsync();
        await page.Button("Follow, mute or block").TapAsync();
        await PageQualityTests.CheckAsync(page);
        await page.Button("Mute").TapAsync();
        await Expect(page.Locator("#bb-toast")).ToContainTextAsync("Muted @wren.");

        Assert.Contains("A tern", network.Writes[0].Body, StringComparison.Ordinal);
        Assert.DoesNotContain("Exif", network.Writes[0].Body, StringComparison.Ordinal);
        Assert.Equal(
            ["POST /api/v1/statuses status=Look&quoted_status_id=101&media_ids[]=1", "POST /api/v1/accounts/2/mute"],
            network.WrittenLines.Skip(1)
        );
    }

    /// <summary>A JPEG that is stored 40 wide and 20 high, with a note that it is to be turned upright.</summary>
    private static async Task<FilePayload> CreateSidewaysPhotoAsync(IPage page)
    {
        var drawn = await page.EvaluateAsync<string>(
            "Object.assign(document.createElement('canvas'), { width: 40, height: 20 }).toDataURL('image/jpeg')"
        );
        var jpeg = Convert.FromBase64String(drawn.Split(',')[1]);
        byte[] exifHeader = [0xFF, 0xE1, 0, 34, .. "Exif\0\0MM\0*"u8, 0, 0, 0, 8];
        byte[] onlyOrientationSix = [0, 1, 0x01, 0x12, 0, 3, 0, 0, 0, 1, 0, 6, 0, 0, 0, 0, 0, 0];
        return new FilePayload
        {
            Name = "photo.jpg",
            MimeType = "image/jpeg",
            Buffer = [.. jpeg[..2], .. exifHeader, .. onlyOrientationSix, .. jpeg[2..]],
        };
    }

    private static ILocator Text(IPage page) => page.GetByLabel("Text", new() { Exact = true });

    private async Task FollowAsync(object source)
    {
        var added = await Api.PostAsync("api/timelines/home/sources", JsonSerializer.Serialize(source));
        var id = added.Json.GetProperty("id").GetString();
        (await Api.PostAsync($"api/sources/{id}/refresh")).EnsureSuccess();
    }
}
