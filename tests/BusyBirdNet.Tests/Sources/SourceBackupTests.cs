using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.Extensions.DependencyInjection;

namespace BusyBirdNet.Tests.Sources;

public sealed class SourceBackupTests : PollingTest
{
    [Theory]
    [InlineData("videos.xml?channel_id=UCBR8-60-B28hp2BmDPdntcQ", null)]
    [InlineData("channel/UCsXVk37bltHxD1rDPwtNM8Q/feed", null)]
    [InlineData("2024/a-long-name-for-a-blog-about-birds-and-more/feed?author=ann&keywords=owl&feed=rss2", null)]
    [InlineData("f?page=2&access_token=x&apiKey=y", "f?page=2")]
    [InlineData("f?u=0123456789abcdef0123", "f")]
    [InlineData("f?0123456789abcdef0123", "f")]
    [InlineData("f?url=https%3A%2F%2Fb.example%2F%3Fkey%3Dx", "f")]
    [InlineData("rss/8b6a9883-cd09-4c03-2364-000000000000/f.xml", "rss/")]
    [InlineData("rss/aB3-xYz_Qw9-LmN_pQr7-StU/f.xml", "rss/")]
    public void An_address_loses_its_keys_and_nothing_else(string path, string? expected) =>
        Assert.Equal($"https://a.example/{expected ?? path}", KeylessAddress.Of($"https://a.example/{path}"));

    [Fact]
    public async Task A_page_keeps_its_selectors_and_the_list_that_it_found()
    {
        var url = Site.Serve("/", Pages.NewsSite.Stories("terns owls"), "text/html");
        var source = await ChangeAsync(await AddPausedAsync(url), new { type = "page", titleSelector = "p" });
        await RefreshAsync(source);
        await CarryOverAsync();

        // One story is no list that could be found afresh.
        Site.Serve("/", Pages.NewsSite.Stories("wrens"), "text/html");
        Assert.Equal(1, await RefreshAsync(source));
        Assert.Contains("All about wrens.", Titles());
    }

    [Fact]
    public async Task Under_other_keys_a_source_goes_on_from_where_it_was()
    {
        var source = await AddPausedAsync(Site.Serve("/f", "2024-01-01T00:00:00Z\tfirst") + "?channel_id=7");
        await RefreshAsync(source);
        await CarryOverAsync();

        Site.Serve("/f", Twts(50));
        Assert.Equal(50, await RefreshAsync(source));
        Assert.Equal("?channel_id=7", Site.Requests[^1].Query);
    }

    [Theory]
    [InlineData("?key=hunter2", null)]
    [InlineData("", "hunter2")]
    public async Task A_source_that_had_a_secret_asks_for_it_and_then_misses_nothing(string query, string? token)
    {
        var url = Site.Serve("/f", "2024-01-01T00:00:00Z\tfirst") + query;
        var settings = new SourceSettings
        {
            Url = url,
            Token = token,
            Paused = true,
        };
        var source = await Catalog.AddAsync(Home, settings);
        await RefreshAsync(source);
        Assert.DoesNotContain("hunter2", await CarryOverAsync());

        Assert.True((await Assert.ThrowsAsync<SourceException>(() => RefreshAsync(source))).NeedsLogin);
        await RestartAsync();
        await ChangeAsync(source, new { url, token });
        Site.Serve("/f", Twts(50));
        Assert.Equal(50, await RefreshAsync(source));
    }

    [Fact]
    public void A_configured_source_keeps_its_stream_and_is_paused_without_its_secrets()
    {
        var configured = JsonElement.Parse(
            """{"type":"mastodon","URL":"https://m.example/?key=hunter2","TOKEN":"hunter2","headers":{"X-Key":"hunter2"},"Level":2}"""
        );
        var open = SourceBackup.WithoutSecrets(configured);
        var settings = SettingsBinder.Bind<SourceSettings>(open);

        Assert.DoesNotContain("hunter2", open.GetRawText());
        Assert.Equal(
            ("https://m.example/", "home", 2, true),
            (settings.Url, settings.Stream, settings.Level, settings.Paused)
        );
    }

    // More than a first poll takes.
    private static string Twts(int count) =>
        string.Concat(Enumerable.Range(0, count).Select(minute => $"2024-02-01T00:{minute:00}:00Z\tlater\n"))
        + "2024-01-01T00:00:00Z\tfirst";

    /// <summary>
    /// Rewrites the source's documents as a backup holds them, and restarts with other keys. Returns their JSON.
    /// </summary>
    private async Task<string> CarryOverAsync()
    {
        var documents = Services.GetRequiredService<IDocumentStore>();
        var all = "";
        foreach (var kind in (string[])["sources", "sourceProgress"])
        {
            var stored = Assert.Single(documents.ReadAll<JsonElement>(kind));
            var portable = Services.GetRequiredService<SourceBackup>().Portable(kind, stored);
            Assert.Null(portable.Text("sealed"));
            await documents.WriteAsync(kind, portable.Text("id")!, portable);
            all += portable.GetRawText();
        }

        Keys = new EphemeralDataProtectionProvider();
        await RestartAsync();
        return all;
    }
}
