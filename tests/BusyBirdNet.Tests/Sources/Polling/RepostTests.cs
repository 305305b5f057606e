using System.Text.Json;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources;
using Microsoft.Extensions.DependencyInjection;

namespace BusyBirdNet.Tests.Sources.Polling;

public class RepostTests : PollingTest
{
    private const string Text = "An owl https://birds.example/owl";

    private readonly List<object> stream = [];

    [Theory]
    [InlineData("mastodon")]
    [InlineData("twitter")]
    [InlineData("appnet")]
    public async Task A_repost_of_what_was_read_arrives_read_and_any_other_unread(string type)
    {
        var source = await AddAsync(type);
        await PollAsync(source, Post(type, 2, repostOf: Post(type, 1)), Post(type, 0));
        await Store.Statuses.UpdateAsync(() => Entries(), entry => entry.WithAck(Clock.GetUtcNow()));

        await PollAsync(
            source,
            Post(type, 6, repostOf: Post(type, 5)),
            Post(type, 4, repostOf: Post(type, 1)),
            Post(type, 3, repostOf: Post(type, 0))
        );
        await PollAsync(source, Post(type, 7, repostOf: Post(type, 5)));

        var unread = Entries().Where(entry => !entry.IsAcked).Select(entry => entry.Author);
        Assert.Equal(["user7", "user6"], unread);
        Assert.Equal(2, Entries().Count(entry => entry.Traits.HasFlag(StatusTraits.AckedInBulk)));
    }

    [Fact]
    public async Task A_quote_and_a_posted_repost_of_what_was_read_are_unread()
    {
        var source = await AddAsync("mastodon");
        await PollAsync(source, Post("mastodon", 1));
        var original = Statuses()[0];
        await Store.Statuses.UpdateAsync(() => Entries(), entry => entry.WithAck(Clock.GetUtcNow()));

        var akkoma = Post("mastodon", 2);
        akkoma["quote"] = Post("mastodon", 1);
        var pleroma = Post("mastodon", 3);
        pleroma["pleroma"] = new { quote = Post("mastodon", 1) };
        await PollAsync(source, pleroma, akkoma);
        Assert.All(Statuses()[..2], status => Assert.Equal(Text, status.Field("quoted_status").Text("text")));

        var posted = JsonSerializer.SerializeToElement(new { retweeted_status = original });
        await Services.GetRequiredService<Intake>().AddAsync(Home, [posted]);
        Assert.Equal(3, Store.Statuses.Counts(Home.Id).Total);
    }

    /// <summary>A post with the fields of all three networks.</summary>
    private static Dictionary<string, object?> Post(string type, int number, object? repostOf = null)
    {
        var user = new
        {
            id = $"{number}",
            username = $"user{number}",
            screen_name = $"user{number}",
        };
        var repostField = type switch
        {
            "mastodon" => "reblog",
            "twitter" => "retweeted_status",
            _ => "repost_of",
        };
        return new()
        {
            ["id"] = $"10{number}",
            ["created_at"] = $"2020-03-03T10:0{number}:00Z",
            [type == "mastodon" ? "content" : "text"] = Text,
            [type == "mastodon" ? "account" : "user"] = user,
            [repostField] = repostOf,
        };
    }

    private Task<Source> AddAsync(string type) =>
        Catalog.AddAsync(
            Home,
            new SourceSettings
            {
                Type = type,
                Url = Site.Url("/"),
                Paused = true,
            }
        );

    private Task<int> PollAsync(Source source, params object[] posts)
    {
        stream.InsertRange(0, posts);
        Site.Serve("/api/v1/timelines/public", JsonSerializer.Serialize(stream));
        Site.Serve("/statuses/public_timeline.json", JsonSerializer.Serialize(stream));
        Site.Serve("/posts/stream/global", JsonSerializer.Serialize(new { data = stream }));
        return RefreshAsync(source);
    }
}
