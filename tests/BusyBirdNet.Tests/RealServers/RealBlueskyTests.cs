using System.Net;
using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources;
using BusyBirdNet.Sources.Bluesky;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Tests.Sending;
using BusyBirdNet.Tests.Sources;
using BusyBirdNet.Tests.Sources.Networks;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.RealServers;

/// <summary>Reads and writes through Bluesky's own servers, which share none of our stand-ins' assumptions.</summary>
public sealed class RealBlueskyTests(BlueskyNetwork network) : SendingTest, IClassFixture<BlueskyNetwork>
{
    private const string Posts = "app.bsky.feed.post";
    private const string Pref = "app.bsky.actor.defs#";

    private BlueskyUser me = null!;
    private BlueskyUser wren = null!;

    [Fact]
    public async Task Catching_up_loses_nothing_and_new_counts_bring_nothing_again()
    {
        await StartAsync();
        var first = await wren.PostAsync("0");
        await me.CreateAsync("app.bsky.feed.like", new { subject = BlueskyUser.Reference(first) });
        var home = await FollowHomeAsync();
        for (var number = 1; number <= 130; number++)
        {
            await wren.PostAsync($"{number}");
        }

        await wren.CreateAsync("app.bsky.feed.like", new { subject = BlueskyUser.Reference(first) });
        await RefreshAsync(home);
        await RefreshAsync(home);

        var statuses = await StatusesAsync();
        Assert.Equal(
            Enumerable.Range(0, 131).Select(number => $"{number}").Order(),
            statuses.Select(status => status.Text("text")).Order()
        );
        Assert.Equal(
            "0 | 0 | 1",
            statuses.Single(status => status.Text("text") == "0").At("reply_count", "retweet_count", "favorite_count")
        );
    }

    [Fact]
    public async Task Notifications_bring_each_reply_once_and_say_what_else_happened()
    {
        await StartAsync();
        var mine = await me.PostAsync("Mine");
        await wren.FollowAsync(me);
        await wren.ReplyAsync(mine, "An answer");
        await wren.QuoteAsync(mine, "A quote");
        await wren.CreateAsync("app.bsky.feed.like", new { subject = BlueskyUser.Reference(mine) });
        await wren.CreateAsync("app.bsky.feed.repost", new { subject = BlueskyUser.Reference(mine) });
        await FollowHomeAsync("notifications");

        var told = (await StatusesAsync()).Select(status => status.At("text", "quoted_status.text"));
        Assert.Equal(
            [
                "A quote | Mine",
                "An answer | ",
                "Followed you. | ",
                "Liked your post. | Mine",
                "Reposted your post. | Mine",
            ],
            told.Order(StringComparer.Ordinal)
        );

        await FollowHomeAsync();
        Assert.Single(await TextsAsync(), "An answer");
    }

    [Fact]
    public async Task The_accounts_own_filters_apply()
    {
        await StartAsync();
        var pest = await BlueskyUser.CreateAsync(network.Pds, "pest");
        var labeler = await CreateLabelerAsync("spoiler", "politics");
        var kept = await wren.PostAsync("A catalogue");
        await wren.PostAsync("The cat's dinner");
        var hidden = await wren.PostAsync("Hidden");
        await wren.QuoteAsync(await pest.ReplyAsync(kept, "Pestering"), "Quoting a pest");
        var spoiler = await wren.PostAsync("The butler did it");
        var politics = await wren.PostAsync("Vote");
        await network.RunAsync($"label {labeler.Did} {spoiler.Text("uri")} spoiler");
        await network.RunAsync($"label {labeler.Did} {politics.Text("uri")} politics");

        await me.CallAsync("app.bsky.graph.muteActor", new { actor = pest.Did });
        await me.SetPreferencesAsync(
            new
            {
                _type = $"{Pref}mutedWordsPref",
                items = new[] { new { value = "Cat", targets = (string[])["content"] } },
            },
            new { _type = $"{Pref}hiddenPostsPref", items = new[] { hidden.Text("uri") } },
            new { _type = $"{Pref}labelersPref", labelers = new[] { new { did = labeler.Did } } },
            new
            {
                _type = $"{Pref}contentLabelPref",
                labelerDid = labeler.Did,
                label = "politics",
                visibility = "hide",
            }
        );
        await FollowHomeAsync();

        var shown = (await StatusesAsync()).Select(status => status.At("text", "busybird.warning"));
        Assert.Equal(["A catalogue | ", "The butler did it | SPOILER"], shown.Order());
        Assert.Equal(["A catalogue"], await ThreadAsync(StatusId(kept)));
    }

    [Fact]
    public async Task A_user_is_followed_through_a_new_handle_and_lists_and_feeds_have_their_titles()
    {
        await StartAsync();
        var post = await wren.PostAsync("Before");
        var list = await me.CreateAsync(
            "app.bsky.graph.list",
            new { name = "Waders", purpose = "app.bsky.graph.defs#curatelist" }
        );
        var feed = $"at://{me.Did}/app.bsky.feed.generator/owls";
        var generator = await network.RunAsync($"serveFeed {feed} {post.Text("uri")}");
        await me.CreateAsync(
            "app.bsky.feed.generator",
            new { did = generator.Text(), displayName = "Night birds" },
            "owls"
        );
        await network.SettleAsync();

        var user = await FollowAsync(
            new
            {
                type = "bluesky",
                url = network.AppView,
                stream = "user",
                user = wren.Handle,
                paused = true,
            }
        );
        var listed = await FollowAsync(
            new
            {
                type = "bluesky",
                url = network.AppView,
                stream = "list",
                list = list.Text("uri"),
                paused = true,
            }
        );
        var custom = await FollowAsync(
            new
            {
                type = "bluesky",
                url = network.AppView,
                stream = "feed",
                feed,
                paused = true,
            }
        );
        await wren.RenameAsync($"x{wren.Handle}");
        await wren.PostAsync("After");
        await RefreshAsync(user);

        Assert.Equal(["After", "Before"], (await TextsAsync()).Order());
        Assert.Equal("Waders · Bluesky", Server.Get<SourceCatalog>().Find(listed)!.FetchedTitle);
        Assert.Equal("Night birds · Bluesky", Server.Get<SourceCatalog>().Find(custom)!.FetchedTitle);
    }

    [Fact]
    public async Task A_login_finds_its_own_server_through_the_directory()
    {
        await StartAsync();
        await wren.PostAsync("Hello");
        await network.SettleAsync();
        await using var entryway = await StandInSite.StartAsync();
        var hosts = new BlueskyHosts(new Uri(entryway.Url("/")), network.AppView, network.PlcDirectory);
        var settings = new SourceSettings
        {
            Type = "bluesky",
            Url = entryway.Url("/"),
            Username = me.Handle,
            Password = me.AppPassword,
        };

        var poll = BlueskyLoginTests.CreatePoll(Server.Get<Fetcher>(), settings);
        await new BlueskySource(hosts).ReadAsync(poll, TestContext.Current.CancellationToken);

        Assert.Equal("Hello", Assert.Single(poll.ToPreview().Statuses).Text("text"));
        Assert.Empty(entryway.Requests);
    }

    [Fact]
    public async Task Marked_text_pictures_quotes_and_cards_are_taken_and_shown()
    {
        await StartAsync();
        await Server.RestartAsync(""" "Outbound": { "AllowPrivate": [ "127.0.0.1" ] } """);
        var site = (await NetworkAsync()).Site;
        site.Serve("/tern.png", BlueskySendingTests.Picture, "image/png");
        var page = site.Serve(
            "/東京",
            """<title>Terns</title><meta property="og:image" content="tern.png">""",
            "text/html"
        );
        var status = StatusId(await wren.PostAsync("Hello"));
        var home = await FollowHomeAsync();

        var pictures = new[] { new { data = Convert.ToBase64String(BlueskySendingTests.Picture), alt = "A tern" } };
        await AssertSentAsync(new { action = "post", text = $"{page} example.org #🦉 $acme @{wren.Handle}" });
        await AssertSentAsync(
            new
            {
                action = "quote",
                status,
                text = "Look",
                pictures,
            }
        );
        await AssertSentAsync(new { action = "post", text = string.Concat(Enumerable.Repeat("क्ष", 300)) });
        await RefreshAsync(home);

        var statuses = await StatusesAsync();
        var marked = statuses.Single(post => post.At("busybird.card.title") == "Terns");
        Assert.Equal([page, "example.org"], marked.Covered("urls"));
        Assert.Equal(["#🦉", "$acme"], marked.Covered("hashtags"));
        Assert.Equal(wren.Did, marked.At("entities.user_mentions.0.id"));
        Assert.NotEmpty(marked.At("busybird.card.image"));
        var quote = statuses.Single(post => post.Text("text") == "Look");
        Assert.Equal("Hello | A tern", quote.At("quoted_status.text", "extended_entities.media.0.ext_alt_text"));
    }

    [Fact]
    public async Task A_closed_post_is_refused_and_one_hidden_from_visitors_is_answered()
    {
        await StartAsync();
        var labels = new
        {
            _type = "com.atproto.label.defs#selfLabels",
            values = new[] { new { val = "!no-unauthenticated" } },
        };
        await wren.CreateAsync("app.bsky.actor.profile", new { labels }, "self");
        var open = await wren.PostAsync("Open");
        var closed = await wren.PostAsync("Closed");
        var post = closed.Text("uri")!;
        var noQuotes = new { _type = "app.bsky.feed.postgate#disableRule" };
        await wren.CreateAsync(
            "app.bsky.feed.threadgate",
            new { post, allow = Array.Empty<object>() },
            post.Split('/')[^1]
        );
        await wren.CreateAsync(
            "app.bsky.feed.postgate",
            new { post, embeddingRules = new[] { noQuotes } },
            post.Split('/')[^1]
        );
        await FollowHomeAsync();

        var reply = await SendReplyToAsync(StatusId(closed), "No");
        var quote = await SendAsync(
            new
            {
                action = "quote",
                status = StatusId(closed),
                text = "No",
            }
        );
        reply.AssertRefused(HttpStatusCode.BadGateway, "closed to replies");
        quote.AssertRefused(HttpStatusCode.BadGateway, "does not allow");
        Assert.Empty(await me.RecordsAsync(Posts));

        Assert.All(await StatusesAsync(), status => Assert.Equal("private", status.At("busybird.visibility")));
        await AssertSentAsync(
            new
            {
                action = "reply",
                status = StatusId(open),
                text = "Yes",
            }
        );
        await network.SettleAsync();
        Assert.Equal(["Open", "Yes"], await ThreadAsync(StatusId(open)));
    }

    [Fact]
    public async Task What_the_AppView_has_not_indexed_can_be_answered_and_undone()
    {
        await StartAsync();
        var stranger = await BlueskyUser.CreateAsync(network.Pds, "stranger");
        var theirs = await stranger.PostAsync("Hello");
        string[] accounts = [await FollowHomeAsync()];
        await network.RunAsync("stopIndexing");
        try
        {
            var first = await AssertSentAsync(new { action = "post", text = "One" });
            var second = await AssertSentAsync(
                new
                {
                    action = "reply",
                    accounts,
                    id = first,
                    text = "Two",
                }
            );
            await AssertSentAsync(
                new
                {
                    action = "reply",
                    accounts,
                    id = second,
                    text = "Three",
                }
            );
            var third = (await me.RecordsAsync(Posts))[0];
            Assert.Equal($"{first} | {second}", third.At("value.reply.root.uri", "value.reply.parent.uri"));

            foreach (var action in (string[])["follow", "follow", "block", "unblock", "unfollow"])
            {
                await AssertSentAsync(
                    new
                    {
                        action,
                        accounts,
                        id = theirs.Text("uri"),
                    }
                );
            }

            Assert.Equal(wren.Did, Assert.Single(await me.RecordsAsync("app.bsky.graph.follow")).At("value.subject"));
            Assert.Empty(await me.RecordsAsync("app.bsky.graph.block"));
        }
        finally
        {
            await network.RunAsync("resumeIndexing");
        }
    }

    [Fact]
    public async Task Following_muting_and_blocking_show_on_the_network_as_does_any_other_call()
    {
        await StartAsync();
        var status = StatusId(await wren.PostAsync("Hello"));
        var account = await FollowHomeAsync();
        (string Action, string Flag, bool IsSet)[] steps =
        [
            ("unfollow", "following", false),
            ("follow", "following", true),
            ("mute", "muted", true),
            ("unmute", "muted", false),
            ("block", "blocking", true),
            ("unblock", "blocking", false),
        ];
        foreach (var (action, flag, isSet) in steps)
        {
            await DoAsync(status, action);
            await network.SettleAsync();
            var profile = await me.CallAsync($"app.bsky.actor.getProfile?actor={wren.Did}");
            Assert.Equal((action, isSet), (action, profile.At($"viewer.{flag}") is not ("" or "False")));
        }

        var mute = new
        {
            account,
            method = "POST",
            path = "xrpc/app.bsky.graph.muteActor",
            parameters = new { actor = wren.Did },
        };
        (await Api.PostAsync("api/call", JsonSerializer.Serialize(mute))).EnsureSuccess();
        await network.SettleAsync();
        var mutes = await Api.PostAsync(
            "api/call",
            JsonSerializer.Serialize(
                new
                {
                    account,
                    method = "GET",
                    path = "app.bsky.graph.getMutes",
                }
            )
        );
        Assert.Equal(wren.Did, mutes.Ok.Json.At("body.mutes.0.did"));
    }

    private static string StatusId(JsonElement record) => $"bluesky:{record.Text("uri")}";

    private async Task StartAsync()
    {
        Assert.SkipUnless(LongRun.IsOn, "It installs and runs Bluesky's servers; set BUSYBIRD_LONG=1.");
        me = await BlueskyUser.CreateAsync(network.Pds, "me");
        wren = await BlueskyUser.CreateAsync(network.Pds, "wren");
        await me.FollowAsync(wren);
    }

    private async Task<BlueskyUser> CreateLabelerAsync(params string[] labelValues)
    {
        var labeler = await BlueskyUser.CreateAsync(network.Pds, "labeler");
        var labelValueDefinitions = labelValues.Select(identifier => new
        {
            identifier,
            severity = "inform",
            blurs = "content",
            locales = new[]
            {
                new
                {
                    lang = "en",
                    name = identifier.ToUpperInvariant(),
                    description = "",
                },
            },
        });
        await labeler.CreateAsync(
            "app.bsky.labeler.service",
            new { policies = new { labelValues, labelValueDefinitions } },
            "self"
        );
        return labeler;
    }

    private async Task<string> FollowHomeAsync(string stream = "home")
    {
        await network.SettleAsync();
        return await FollowAsync(
            new
            {
                type = "bluesky",
                url = network.Pds,
                stream,
                username = me.Handle,
                password = me.AppPassword,
                paused = true,
            }
        );
    }

    private async Task RefreshAsync(string source)
    {
        await network.SettleAsync();
        (await Api.PostAsync($"api/sources/{source}/refresh")).EnsureSuccess();
    }

    private async Task<JsonElement[]> StatusesAsync()
    {
        var page = await Api.GetAsync("timelines/home/statuses.json?count=200");
        return [.. page.Json.Items("statuses")];
    }

    /// <summary>Returns the id of what was made.</summary>
    private async Task<string?> AssertSentAsync(object request) => Result((await SendAsync(request)).Ok).Text("id");
}
