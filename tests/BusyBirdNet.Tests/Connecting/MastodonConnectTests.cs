using System.Net;
using System.Text.Json;
using BusyBirdNet.Access;
using BusyBirdNet.Core;
using BusyBirdNet.Sources;
using BusyBirdNet.Tests.Sending.StandIns;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Extensions.Time.Testing;

namespace BusyBirdNet.Tests.Connecting;

public sealed class MastodonConnectTests : ConnectingTest
{
    private const string NotPending = "has been used already, or was not asked for here, so nothing was added.";

    [Fact]
    public async Task An_approval_adds_two_sources_and_a_second_renews_them_though_the_first_token_is_dead()
    {
        var mastodon = new StandInMastodonLogin(await NetworkAsync());
        var wren = $"@wren@{mastodon.Api.Host}";

        Assert.Equal(
            $"Connected {wren}. | Added: | Home · {wren} | Notifications · {wren}",
            await ConnectAsync(mastodon)
        );
        Assert.Equal("read write follow", mastodon.Api.Writes[0].Form("scopes"));
        await RefreshAllAsync();
        await Api.PostAsync("timelines/home/ack.json");

        // Without its name, only the stored profile says whose the source is.
        string[] ids = [.. Sources.Select(source => source.Id)];
        await Api.PutAsync($"api/sources/{ids[0]}", """{"name":"Mine"}""");
        mastodon.RevokeTokens();
        mastodon.IgnoresChallenge = true;
        mastodon.PostCount = 3;
        await Server.RestartAsync();

        var renewed = $"Connected {wren}. | These have the new login: | Mine | Notifications · {wren}";
        Assert.Equal(renewed, await ConnectAsync(mastodon));
        await RefreshAllAsync();
        Assert.Equal(ids, Sources.Select(source => source.Id));
        Assert.Equal([$"mastodon:{mastodon.Api.Host}:3"], await Api.IdsAsync("ack_state=unacked"));

        var wrensToken = Sources[0].Settings.Token;
        Assert.Contains("Added: | Home · @robin@", await ConnectAsync(mastodon, "robin"));
        Assert.Equal([true, true, false, false], Sources.Select(source => source.Settings.Token == wrensToken));
        Replies.Add((await Api.GetAsync("api/sources")).Text);
        Assert.All(mastodon.Secrets, secret => Assert.DoesNotContain(secret, string.Concat(Replies)));
    }

    [Fact]
    public async Task A_denied_expired_replayed_or_forged_return_says_so_and_adds_nothing()
    {
        var clock = new FakeTimeProvider(DateTimeOffset.UtcNow);
        await Server.RestartAsync(clock: clock);
        var mastodon = new StandInMastodonLogin(await NetworkAsync());

        var page = await BeginAsync(mastodon);
        var denied = await ComeBackAsync(mastodon.Decide(page, user: null));
        Assert.Equal("Access was denied on the server, so nothing was added.", denied);
        Assert.EndsWith(NotPending, await ComeBackAsync(mastodon.Decide(page, "wren")));

        var late = mastodon.Decide(await BeginAsync(mastodon), "wren");
        clock.Advance(TimeSpan.FromMinutes(15));
        Assert.EndsWith(NotPending, await ComeBackAsync(late));

        var genuine = mastodon.Decide(await BeginAsync(mastodon), "wren");
        var code = QueryHelpers.ParseQuery(new Uri(genuine).Query)["code"];
        foreach (var query in (string[])["", $"?code={code}", $"?code={code}&state=guess", "?oauth_token=guess"])
        {
            Assert.EndsWith(NotPending, await ComeBackAsync($"{ReturnAddress}{query}"));
        }

        Assert.DoesNotContain(mastodon.Api.Writes, request => request.Line == "POST /oauth/token");

        // A code that was given for another challenge.
        var altered = (await BeginAsync(mastodon)).AbsoluteUri.Replace("code_challenge=", "code_challenge=x");
        Assert.Contains(
            "answered 400 and gave no token",
            await ComeBackAsync(mastodon.Decide(new Uri(altered), "wren"))
        );
        Assert.Empty(Sources);

        Assert.StartsWith("Connected", await ComeBackAsync(genuine));
        Assert.EndsWith(NotPending, await ComeBackAsync(genuine));
        Assert.Equal(2, Sources.Count);
        Assert.All(mastodon.Secrets, secret => Assert.DoesNotContain(secret, string.Concat(Replies)));
    }

    [Fact]
    public async Task Neither_a_token_nor_a_stranger_gets_the_form_or_can_finish()
    {
        var mastodon = new StandInMastodonLogin(await NetworkAsync());
        var back = mastodon.Decide(await BeginAsync(mastodon), "wren");
        Assert.Contains("Connect an account", (await Api.GetAsync("settings")).Text);

        Api.WithToken(Server.NewToken(Scope.Admin));
        Assert.DoesNotContain("Connect an account", (await Api.GetAsync("settings")).Ok.Text);
        (await Api.GetAsync(back)).AssertRefused(HttpStatusCode.Forbidden, "Only the owner");

        Api.WithToken("unknown");
        Assert.Equal("/login?next=settings", (await Api.GetAsync(back)).Message.Headers.Location?.OriginalString);
        Assert.Empty(Sources);

        Api.WithToken(null);
        Assert.StartsWith("Connected", await ComeBackAsync(back));
    }

    [Fact]
    public async Task A_handle_or_a_redirect_leads_to_the_server_and_anything_else_is_explained()
    {
        var mastodon = new StandInMastodonLogin(await NetworkAsync());
        var domain = await NetworkAsync();
        Task<Uri> BeginAtAsync(string typed) => Connector.BeginMastodonAsync(typed, ReturnAddress, Home);

        var noApi = await Assert.ThrowsAsync<SourceException>(() => BeginAtAsync(domain.Host));
        Assert.Equal($"{domain.Host} does not seem to have Mastodon's API; check the address.", noApi.Message);
        foreach (var typed in (string[])["", "wren", "ftp://127.0.0.1/", "two words", new string('a', 9000)])
        {
            var refusal = await Assert.ThrowsAsync<RefusedException>(() => BeginAtAsync(typed));
            Assert.StartsWith("Type a server", refusal.Message);
        }

        var self = new { rel = "self", href = mastodon.Api.Url("/users/wren") };
        domain.On("GET /.well-known/webfinger", new { links = new[] { self } });
        Assert.Equal(mastodon.Api.Host, (await BeginAtAsync($" @wren@{domain.Host} ")).Authority);
        Assert.Equal(mastodon.Api.Host, (await BeginAtAsync($"wren@{mastodon.Api.Host}")).Authority);
        Assert.Equal(mastodon.Api.Host, (await BeginAtAsync(mastodon.Api.Url("/@wren"))).Authority);

        domain.Site.Redirect("/api/v1/instance", mastodon.Api.Url("/api/v1/instance"));
        Assert.Equal(mastodon.Api.Host, (await BeginAtAsync(domain.Host)).Authority);
    }

    [Fact]
    public async Task Sources_that_lack_a_working_login_are_taken_over_unless_they_may_be_another_users()
    {
        var mastodon = new StandInMastodonLogin(await NetworkAsync());
        async Task<string> AddRefusedAsync(string? name, string? token)
        {
            var source = new
            {
                type = "mastodon",
                url = mastodon.Api.Url(),
                stream = "home",
                name,
                token,
            };
            var id = await FollowAsync(source, read: false);
            await Api.PostAsync($"api/sources/{id}/refresh");
            return id;
        }

        await AddRefusedAsync($"Home · @robin@{mastodon.Api.Host}", token: null);
        await AddRefusedAsync("Old", "dead-token");
        Assert.EndsWith("These have the new login: | Old", await ConnectAsync(mastodon));
        Assert.Null(Sources[0].Settings.Token);

        await AddRefusedAsync("One", "dead-one");
        await AddRefusedAsync("Two", "dead-two");
        Assert.Contains("These have the new login: | Home · @robin@", await ConnectAsync(mastodon, "robin"));
        Assert.DoesNotContain("new login", await ConnectAsync(mastodon, "tern"));
    }

    [Fact]
    public async Task A_source_of_the_configuration_file_keeps_its_token_and_is_not_added_again()
    {
        var mastodon = new StandInMastodonLogin(await NetworkAsync());
        var source = new
        {
            Type = "mastodon",
            Url = mastodon.Api.Url(),
            Name = "Filed",
            Token = mastodon.CreateToken("wren"),
        };
        await Server.RestartAsync(
            $$""" "Timelines": [ { "Name": "home", "Sources": [ {{JsonSerializer.Serialize(source)}} ] } ] """
        );

        Assert.EndsWith("the configuration file gives them: | Filed", await ConnectAsync(mastodon));
        Assert.Equal(["home", "notifications"], Sources.Select(added => added.Settings.Stream));
        Assert.Equal(source.Token, Sources[0].Settings.Token);
    }

    [Fact]
    public async Task Lists_and_every_page_of_tags_are_offered_and_added_once_with_the_accounts_token()
    {
        var mastodon = new StandInMastodonLogin(await NetworkAsync());
        await ConnectAsync(mastodon);
        Assert.Equal("", await ListOffersAsync());

        object[] lists = [new { id = "7", title = "Birds" }, new { id = "8", title = "Boats" }];
        mastodon.OnLoggedIn("/api/v1/lists", _ => lists);
        mastodon.Api.Site.Serve("/api/v1/followed_tags", context =>
        {
            var isFirstPage = !context.Request.Query.ContainsKey("max_id");
            context.Response.Headers.Link = isFirstPage ? $"<{mastodon.Api.Url("/?max_id=5")}>; rel=\"next\"" : null;
            return context.Response.WriteAsync(isFirstPage ? """[{"name":"terns"}]""" : """[{"name":"Owls"}]""");
        });
        foreach (var timeline in (string[])["list/7", "list/8", "tag/terns", "tag/owls"])
        {
            mastodon.OnLoggedIn($"/api/v1/timelines/{timeline}", _ => Array.Empty<object>());
        }

        var byHand = new
        {
            type = "mastodon",
            url = mastodon.Api.Url(),
            token = Sources[0].Settings.Token,
        };
        await FollowAsync(
            new
            {
                byHand.type,
                byHand.url,
                byHand.token,
                stream = "list",
                list = "boats",
            }
        );
        await FollowAsync(
            new
            {
                byHand.type,
                byHand.url,
                byHand.token,
                stream = "tag",
                tag = "#owls",
            }
        );
        Assert.Equal("Birds, Boats ✓, #terns, #Owls ✓", await ListOffersAsync());

        var added = await AddEveryOfferAsync();
        Assert.Equal(["Birds", "#terns"], added.Select(source => source.Title.Split(" · @wren@")[0]));
        await RefreshAllAsync();
        Assert.Empty(await AddEveryOfferAsync());

        mastodon.RevokeTokens();
        Assert.True((await Assert.ThrowsAsync<SourceException>(ListOffersAsync)).NeedsLogin);
        await ConnectAsync(mastodon);
        await RefreshAllAsync();
        Assert.Equal(6, OnlyAccount.Sources.Count);
    }
}
