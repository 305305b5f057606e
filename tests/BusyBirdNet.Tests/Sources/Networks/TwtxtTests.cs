using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources;
using BusyBirdNet.Sources.Twtxt;
using Microsoft.AspNetCore.Http;

namespace BusyBirdNet.Tests.Sources.Networks;

public class TwtxtTests : FakeClockTest
{
    [Theory]
    [InlineData("2025-04-29T12:00:00Z", "om5qesa")]
    [InlineData("2025-04-29T12:00:00.123456+00:00", "om5qesa")]
    [InlineData("2025-04-29T12:00", "om5qesa")]
    [InlineData("2026-07-01T00:00:00Z", "myzxbwxktuvs")]
    public void The_hash_matches_known_vectors(string time, string hash) =>
        Assert.Equal(hash, Twt.Parse($"{time}\tHello World!")!.Hash("https://example.com/twtxt.txt"));

    [Theory]
    [InlineData("2020-03-04T21:49:18+0200\tx", "2020-03-04T21:49:18+02:00")]
    [InlineData("2020-03-04T21:49:18:05:00\tx", "2020-03-04T21:49:18+05:00")]
    [InlineData("2020-03-04T21:49-07\tx", "2020-03-04T21:49:00-07:00")]
    [InlineData("2020-03-04 21:49:18 +0200\tx", "2020-03-04T21:49:18+02:00")]
    [InlineData("2020-03-04t21:49:18.5z    x", "2020-03-04T21:49:18+00:00")]
    [InlineData("2020-13-04T21:49:18Z\tx", null)]
    [InlineData("2020-03-04T21:49:18Z\t ", null)]
    public void Untidy_times_are_read(string line, string? expected) =>
        Assert.Equal(
            expected is null ? null : expected + " x",
            Twt.Parse(line) is { } twt ? $"{twt.Time:yyyy-MM-ddTHH:mm:sszzz} {twt.Text}" : null
        );

    [Fact]
    public async Task A_file_is_known_by_its_content_and_its_markup_and_threads_are_read()
    {
        string[] lines =
        [
            "# Nick = wren",
            "# url = https://example.com/twtxt.txt",
            "#avatar=me.png",
            "junk",
            "2025-04-30T00:00:00Z\t@<bo https://b.example/t.txt> (#om5qesa) 🦉 [a <b>](https://d.example/a_(b))\u2028"
                + "#owls @<https://c.example/~cy/t.txt> ![Owl](/o.png)",
            "2025-04-29T12:00:00Z\tHello World!",
        ];
        var source = await AddPausedAsync(Site.Serve("/me", string.Join("\r\n", lines)));
        await RefreshAsync(source);

        var reply = Statuses()[0];
        var root = Statuses()[1];
        Assert.Equal(("twtxt", "wren"), (Catalog.Find(source.Id)!.Type, Catalog.Find(source.Id)!.Title));
        Assert.Equal(
            $"@bo 🦉 a <b>\n#owls @cy | {Site.Url("/me.png")} | {Site.Url("/o.png")}",
            reply.At("text", "user.profile_image_url", "extended_entities.media.0.media_url")
        );
        Assert.Equal(
            ["@bo", "@cy", "#owls", "a <b>"],
            [.. reply.Covered("user_mentions"), .. reply.Covered("hashtags"), .. reply.Covered("urls")]
        );
        Assert.Equal(
            $"{root.Text("id")} | twtxt:#om5qesa | https://d.example/a_(b)",
            reply.At("in_reply_to_status_id", "busybird.thread", "entities.urls.0.url")
        );
        Assert.Equal("twtxt:#om5qesa | om5qesa", root.At("busybird.thread", "busybird.original.id"));
        Assert.Single(Site.Requests);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task One_post_in_a_file_and_in_two_registries_is_one_status_with_what_the_file_knows(bool fileFirst)
    {
        var url = Site.Serve(
            "/twtxt.txt",
            "# avatar = https://a.example/me.png\n2020-03-04T12:00:00.5+02:00\tHello  there \n"
        );
        Site.Serve("/new/plain/tweets", $"wren\t{url}\t2020-03-04T10:00:00.000Z\tHello there");
        Site.Serve(
            "/old/plain/tags/x",
            $"@<wren {url.Replace("http:", "https:")}>\t2020-03-04T10:00:00.000Z\tHello  there"
        );
        SourceSettings[] all =
        [
            new() { Type = "twtxt-registry", Url = Site.Url("/new/") },
            new()
            {
                Type = "twtxt-registry",
                Url = Site.Url("/old"),
                Tag = "x",
            },
            new() { Url = url },
        ];

        foreach (var settings in fileFirst ? all.Reverse() : all)
        {
            await RefreshAsync(await AddAsync(settings));
        }

        Assert.Equal("https://a.example/me.png", Assert.Single(Statuses()).At("user.profile_image_url"));
    }

    [Theory]
    [InlineData(3)]
    [InlineData(150)]
    public async Task A_post_that_a_registry_crawled_late_arrives_and_the_old_ones_around_it_do_not(int count)
    {
        string Line(int minutesAgo, string text) =>
            $"wren\thttps://wren.example/t\t{Time.GetUtcNow().AddMinutes(-minutesAgo):s}Z\t{text}";
        var lines = Enumerable.Range(1, count).Select(post => Line(10 * post, $"Post {post}")).ToList();
        Site.Serve("/api/plain/tweets", context =>
        {
            var page = int.TryParse(context.Request.Query["page"], out var number) ? number : 1;
            return context.Response.WriteAsync(
                string.Join('\n', lines.OrderDescending().Skip(20 * (page - 1)).Take(20))
            );
        });
        var source = await AddAsync(new SourceSettings { Type = "twtxt-registry", Url = Site.Url("/api/") });
        Assert.Equal(Math.Min(count, 20), await RefreshAsync(source));

        lines.Add(Line(705, "Late"));
        await RestartAsync();

        Assert.Equal((1, 0), (await RefreshAsync(source), await RefreshAsync(source)));
        Assert.Contains("Late", Texts());
    }

    [Theory]
    [InlineData("7200", 120)]
    [InlineData("999999999", 24 * 60)]
    [InlineData("1", 15)]
    [InlineData("soon", 15)]
    public async Task A_files_refresh_puts_the_next_poll_off_by_up_to_a_day(string refresh, int minutes)
    {
        var url = Site.Serve("/t", $"# refresh = {refresh}\n2020-01-01T00:00:00Z\tHello");
        var source = await Catalog.AddAsync(Home, new SourceSettings { Type = "twtxt", Url = url });

        await Until(() => Health(source) is { LastSuccess: not null, Polling: false });

        var wait = Health(source).NextPoll!.Value - Time.GetUtcNow();
        Assert.InRange(wait.TotalMinutes, minutes, minutes + 2);
    }

    [Fact]
    public async Task A_registrys_mentions_and_users_are_read_in_every_format()
    {
        Site.Serve(
            "/api/plain/mentions",
            "https://a.example/t.txt\thttps://a.example/t.txt\t2020-03-04T10:00:00.000Z\ta\ttab"
        );
        Site.Serve(
            "/api/plain/users",
            "ann\thttps://a.example/t\t2020-01-01T00:00:00Z\nhttps://b.example/t\t2020-01-01T00:00:00Z\tbo\n"
                + "<@cy https://c.example/t>\t2020-01-01T00:00:00Z\tcy\nx\tjavascript:1\t2020"
        );
        var registry = new SourceSettings
        {
            Type = "twtxt-registry",
            Url = Site.Url("/api/"),
            Mentions = "https://me.example/t",
        };

        var preview = await Poller.PreviewAsync(registry, CancellationToken.None);
        Assert.Equal("a.example | a\ttab", preview.Statuses[0].At("user.screen_name", "text"));
        Assert.Equal("?url=https%3A%2F%2Fme.example%2Ft", Site.Requests[0].Query);

        var users = await Poller.FindUsersAsync(registry, "", CancellationToken.None);
        Assert.Equal(
            ["ann https://a.example/t", "bo https://b.example/t", "cy https://c.example/t"],
            users.Select(user => $"{user.Name} {user.Settings.Url}")
        );
    }

    [Fact]
    public async Task A_user_that_a_public_registry_names_is_not_previewed_on_a_private_address()
    {
        await using var outside = await StandInSite.StartAsync(StandInSite.PublicHost);
        outside.Serve("/plain/users", $"ann\t{Site.Url("/inside")}\t2020-01-01T00:00:00Z");
        var registry = new SourceSettings { Type = "twtxt-registry", Url = outside.Url("/") };
        var user = Assert.Single(await Poller.FindUsersAsync(registry, "", CancellationToken.None));

        var failure = await Assert.ThrowsAsync<SourceException>(() =>
            Poller.PreviewAsync(user.Settings, CancellationToken.None)
        );
        Assert.Contains("AllowPrivate", failure.Message);
        Assert.Empty(Site.Requests);
    }

    [Fact]
    public async Task A_local_file_with_stray_returns_and_bad_bytes_loses_no_words()
    {
        using var folder = new Support.ScratchFolder();
        var path = Path.Combine(Directory.CreateDirectory(folder.Path).FullName, "me.txt");
        byte[] file =
        [
            .. "2020-01-03T00:00:00Z\tone\rmore\r\r\n2020-01-02T00:00:00Z\t鳥鳥 caf"u8,
            0xE9,
            .. "\r2020-01-01T00:00:00Z\tlast"u8,
        ];
        await File.WriteAllBytesAsync(path, file);

        await RestartAsync(new ConfiguredSource("home", new SourceSettings { Url = path, Paused = true }));
        await RefreshAsync(Catalog.All[0]);

        Assert.Equal(["one\nmore", "鳥鳥 café", "last"], Texts());
        Assert.DoesNotContain(folder.Path, string.Concat(Statuses()));
    }

    [Fact]
    public async Task A_page_in_place_of_the_file_is_an_error()
    {
        var source = await AddAsync(new SourceSettings { Type = "twtxt", Url = Site.Serve("/t", "<html>Parked") });
        Assert.Contains("not a twtxt file", (await FailureOf(source)).Message);
    }
}
