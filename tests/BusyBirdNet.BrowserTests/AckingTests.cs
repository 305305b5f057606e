namespace BusyBirdNet.BrowserTests;

/// <summary>Nothing is marked read unseen.</summary>
public sealed class AckingTests(Chromium chromium) : BrowserTest(chromium)
{
    [Fact]
    public async Task Scrolling_acks_what_was_on_screen_and_passed_but_not_what_was_hidden_or_jumped_over()
    {
        await Api.AddManyAsync(40, i => i == 1 ? -1 : 0);
        var page = await ReadAsync();
        await page.LookAsync();
        await AckedAreAsync("");
        var order = await page.Ids().AllTextContentsAsync();

        await page.ScrollToAsync("s3");
        await AckedAreAsync("s0 s2");
        await page.LookAsync();
        await page.ScrollToAsync("s15");
        await page.LookAsync();
        await page.ScrollToAsync("s16");
        await AckedAreAsync("s0 s2 s3 s4 s5 s6 s7 s15");
        Assert.Equal(order, (await page.Ids().AllTextContentsAsync()).Take(order.Count));
    }

    [Fact]
    public async Task The_last_status_can_be_scrolled_past_and_one_marked_unread_stays_so()
    {
        await Api.AddManyAsync(3);
        var page = await ReadAsync();
        await page.Card("s1").GetByLabel("Read").ClickAsync();
        await AckedAreAsync("s1");
        await page.Card("s1").GetByLabel("Read").ClickAsync();
        await page.LookAsync();
        await page.Mouse.WheelAsync(0, 5000);
        await AckedAreAsync("s0 s2");
    }

    [Fact]
    public async Task Mark_all_read_covers_the_threshold_and_what_had_arrived_and_can_be_undone()
    {
        await Api.PutAsync("api/timelines/home", """{"pageSize":5,"keepAcked":1}""");
        await Api.AddManyAsync(60, i => i == 0 ? -1 : 0);
        var page = await ReadAsync();
        await Api.AddManyAsync(1, prefix: "late");
        await page.Button("Mark all read").ClickAsync();
        await Expect(page.Locator("#bb-toast span")).ToHaveTextAsync("Marked 59 read.");
        Assert.Equal(["s0", "late0"], await Api.IdsAsync("ack_state=unacked"));
        await page.Mouse.WheelAsync(0, 2000);
        await Expect(page.GetByText("That is all.")).ToBeVisibleAsync();

        await page.Button("Undo").ClickAsync();
        await Waiting.ForAsync(61, async () => (await Api.IdsAsync("ack_state=unacked&count=100")).Length);
        await Expect(page.Card("s30")).ToBeAttachedAsync();
        await Expect(page.Locator("[data-acked]")).ToHaveCountAsync(0);
    }

    [Fact]
    public async Task In_manual_mode_only_the_reader_acks_also_in_the_All_view()
    {
        await Api.PutAsync("api/timelines/home", """{"ackMode":"manual"}""");
        await Api.PutAsync("api/timelines/other");
        await Api.AddManyAsync(2, prefix: "m");
        await Api.AddManyAsync(2, timeline: "other");
        var page = await ReadAsync("all");
        await Expect(page.Locator(".bb-in")).ToHaveTextAsync(["other", "home", "other", "home"]);
        await page.LookAsync();
        await page.KeysAsync("j", "j", "j", "j", "m", "j");
        await AckedAreAsync("m1");
        Assert.Equal(2, (await Api.IdsAsync("ack_state=acked", "other")).Length);
    }

    [Fact]
    public async Task In_open_mode_opening_acks_everything_and_all_of_it_is_still_listed()
    {
        await Api.PutAsync("api/timelines/home", """{"ackMode":"open","pageSize":2}""");
        await Api.AddManyAsync(6, i => i == 5 ? -1 : 0);
        await Api.AddAsync("""{"id":"old","busybird":{"acked_at":100000}}""");
        var page = await ReadAsync();
        await AckedAreAsync("s0 s1 s2 s3 s4 s5 old");
        await page.Button("Lower the threshold").ClickAsync();
        await Expect(page.Ids()).ToHaveTextAsync(["s0", "s1", "s2", "s3", "s4", "s5"]);
    }
}
