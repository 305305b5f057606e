using System.Text.Json;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Tests.Sources.Feeds;

/// <summary>Real feeds, polled from a stand-in and compared with what feedparser reads from them.</summary>
public class CorpusTests : PollingTest
{
    private static readonly Dictionary<string, Func<Reading, Reading>> Corrections = new()
    {
        // The entry has no link. feedparser offers its id, a tag: URI that no browser can open.
        ["feeds-feed-rs/atom_example_7.xml"] = reading => reading with { Link = null },

        // The same address: a host has no case, and is written in lower case.
        ["feeds-feed-rs/rss_0.91_encoding_1.xml"] = reading =>
            reading with
            {
                Link = reading.Link!.Replace("Dicas-L", "dicas-l"),
            },

        // The fourth item is blank but for a date, and would be a card with nothing on it.
        ["feeds-miniflux/no_encoding_ISO-8859-1.xml"] = reading => reading with { Count = 9 },
    };

    [Fact]
    public async Task Every_real_feed_is_read_as_expected_and_only_once()
    {
        var folder = Environment.GetEnvironmentVariable("BUSYBIRD_CORPUS");
        Assert.SkipWhen(string.IsNullOrEmpty(folder), "BUSYBIRD_CORPUS does not name a folder of real feeds.");
        var feeds = JsonElement
            .Parse(await File.ReadAllBytesAsync(Path.Combine(folder, "feeds-expected.json")))
            .EnumerateObject()
            .ToList();
        Assert.NotEmpty(feeds);

        await Assert.AllAsync(feeds, async feed =>
        {
            var bytes = await File.ReadAllBytesAsync(Path.Combine(folder, feed.Name));
            var source = await AddPausedAsync(Site.Serve("/" + feed.Name, bytes));
            var first = (await Poller.PreviewAsync(source.Settings, CancellationToken.None)).Statuses[0];
            var expected = new Reading(
                feed.Value.Field("entries").GetInt32(),
                feed.Value.Text("first_title"),
                feed.Value.Text("first_link")
            );

            var corrected = Corrections.GetValueOrDefault(feed.Name)?.Invoke(expected) ?? expected;
            var count = await RefreshAsync(source);
            Assert.Equal(corrected, new Reading(count, first.Own("title"), first.Own("status_permalink")));
            Assert.Equal(0, await RefreshAsync(source));
        });
    }

    private sealed record Reading(int Count, string? Title, string? Link);
}
