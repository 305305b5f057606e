using System.Text.Json;
using System.Text.RegularExpressions;
using BusyBirdNet.Tests.Sources;
using Microsoft.AspNetCore.Http;
using Microsoft.Net.Http.Headers;

namespace BusyBirdNet.BrowserTests;

public sealed class PlayerTests(Chromium chromium) : BrowserTest(chromium)
{
    private const string PlayerAudio = "document.querySelector('#bb-player audio')";

    [Fact]
    public async Task An_episode_goes_on_across_pages_at_its_position_and_speed()
    {
        await using var site = await StandInSite.StartAsync();
        var page = await ReadEpisodesAsync(site);
        await PlayAsync(page, "one");
        Assert.True(await page.Card("one").Locator("audio").EvaluateAsync<bool>("audio => audio.paused"));
        Assert.Equal("one.wav", await page.EvaluateAsync<string>("navigator.mediaSession.metadata.title"));
        await page.GetByLabel("Position in the episode").FillAsync("300");
        await page.GetByLabel("Playback speed").SelectOptionAsync("1.5");

        await page.GetByRole(AriaRole.Link, new() { Name = "Today" }).ClickAsync();
        await Expect(page.Locator("h1")).ToHaveTextAsync("Today");
        await PlaysFromAsync(page, seconds: 300);
        Assert.Equal(1.5, await page.EvaluateAsync<double>($"{PlayerAudio}.playbackRate"));

        await page.Button("Pause").ClickAsync();
        await page.GetByLabel("Position in the episode").FillAsync("100");
        await page.Button("Forward 30 seconds").ClickAsync();
        await page.Button("Back 15 seconds").ClickAsync();
        await page.GotoAsync("rules");
        await Expect(page.Locator(".bb-player-time")).ToHaveTextAsync("1:55 / 10:00");
        await Expect(page.Button("Play")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task Each_episode_keeps_its_own_position_and_only_one_tab_plays()
    {
        await using var site = await StandInSite.StartAsync();
        var first = await ReadEpisodesAsync(site);
        await PlayAsync(first, "one");
        await first.GetByLabel("Position in the episode").FillAsync("300");
        var second = await (await first.Context.NewPageAsync()).ReadAsync();
        await Expect(second.Button("Play")).ToBeVisibleAsync();

        await PlayAsync(second, "two");
        await Expect(second.Locator(".bb-player-time")).ToHaveTextAsync(new Regex("^0:"));
        await Expect(first.Locator(".bb-player-title")).ToHaveTextAsync("two.wav");
        Assert.True(await first.EvaluateAsync<bool>($"{PlayerAudio}.paused"));

        await PlayAsync(second, "one");
        await PlaysFromAsync(second, seconds: 300);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task The_bar_covers_neither_a_toast_nor_the_end_of_a_page_and_gives_its_room_back(bool phone)
    {
        await using var site = await StandInSite.StartAsync();
        var page = await ReadEpisodesAsync(site, phone);
        await PlayAsync(page, "one");
        await page.GotoAsync("settings");
        await Expect(page.Locator("fieldset[disabled]")).ToHaveCountAsync(0);
        await PageQualityTests.CheckAsync(page);
        await page.EvaluateAsync("import('./js/toast.js').then(toast => toast.showToast('Hello', () => {}))");
        await page.EvaluateAsync("scrollTo(0, 1e6)");

        var bar = (await page.Locator("#bb-player").BoundingBoxAsync())!;
        foreach (var selector in new[] { "#bb-toast", "main" })
        {
            var box = (await page.Locator(selector).BoundingBoxAsync())!;
            Assert.InRange(box.Y + box.Height, 0, bar.Y + 1);
        }

        await page.Button("Close the player").ClickAsync();
        await Expect(page.Locator("html")).ToHaveCSSAsync("--player-height", "0px");
        await page.ReloadAsync();
        await Expect(page.Locator("#bb-player")).ToBeHiddenAsync();
    }

    [Fact]
    public async Task An_episode_that_cannot_be_fetched_says_so_and_can_be_tried_again()
    {
        await using var site = await StandInSite.StartAsync();
        var page = await ReadEpisodesAsync(site);
        site.Fail("/one.wav", 404);

        await PressPlayOnCardAsync(page, "one");
        await Expect(page.Locator("#bb-toast")).ToContainTextAsync("This episode could not be played.");
        ServeSound(site, "/one.wav");
        await page.Button("Play").ClickAsync();

        await PlaysFromAsync(page, seconds: 0);
    }

    private static Task PressPlayOnCardAsync(IPage page, string id) =>
        page.Card(id).Locator("audio").PressAsync("Space");

    private static async Task PlayAsync(IPage page, string id)
    {
        await PressPlayOnCardAsync(page, id);
        await Expect(page.Locator(".bb-player-title")).ToHaveTextAsync($"{id}.wav");
        await PlaysFromAsync(page, seconds: 0);
    }

    private static async Task PlaysFromAsync(IPage page, int seconds) =>
        await page.WaitForFunctionAsync($"() => !{PlayerAudio}.paused && {PlayerAudio}.currentTime > {seconds}");

    /// <summary>Serves ten minutes of sound, in ranges, as a podcast's host does.</summary>
    private static string ServeSound(StandInSite site, string path)
    {
        var sound = CreateSilence(seconds: 600);
        return site.Serve(path, context =>
        {
            var start = (int)(context.Request.GetTypedHeaders().Range?.Ranges.First().From ?? 0);
            context.Response.StatusCode = StatusCodes.Status206PartialContent;
            context.Response.ContentType = "audio/wav";
            context.Response.ContentLength = sound.Length - start;
            context.Response.GetTypedHeaders().ContentRange = new ContentRangeHeaderValue(
                start,
                sound.Length - 1,
                sound.Length
            );
            return context.Response.Body.WriteAsync(sound.AsMemory(start)).AsTask();
        });
    }

    /// <summary>A WAV file with one channel of 8-bit samples.</summary>
    private static byte[] CreateSilence(int seconds)
    {
        const int SampleRate = 8_000;
        const int HeaderLength = 36;
        const int FormatLength = 16;
        const short Uncompressed = 1;
        const short Channels = 1;
        const short BytesPerSample = 1;
        const byte Silence = 128;

        var samples = Enumerable.Repeat(Silence, seconds * SampleRate).ToArray();
        using var file = new MemoryStream();
        using var writer = new BinaryWriter(file);
        writer.Write("RIFF"u8);
        writer.Write(HeaderLength + samples.Length);
        writer.Write("WAVEfmt "u8);
        writer.Write(FormatLength);
        writer.Write(Uncompressed);
        writer.Write(Channels);
        writer.Write(SampleRate);
        writer.Write(SampleRate * BytesPerSample);
        writer.Write(BytesPerSample);
        writer.Write((short)(BytesPerSample * 8));
        writer.Write("data"u8);
        writer.Write(samples.Length);
        writer.Write(samples);
        return file.ToArray();
    }

    private async Task<IPage> ReadEpisodesAsync(StandInSite site, bool phone = false)
    {
        object Episode(string id)
        {
            var attachment = new { url = ServeSound(site, $"/{id}.wav"), type = "audio/wav" };
            return new
            {
                id,
                text = id,
                busybird = new { attachments = new[] { attachment } },
            };
        }

        await Api.AddAsync(JsonSerializer.Serialize(new[] { Episode("one"), Episode("two") }));
        return await ReadAsync(phone: phone);
    }
}
