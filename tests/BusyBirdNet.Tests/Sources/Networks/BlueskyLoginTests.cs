using System.Text.Json;
using BusyBirdNet.Sources;
using BusyBirdNet.Sources.Bluesky;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Polling;
using BusyBirdNet.Tests.Sources.Contract;
using Microsoft.Extensions.DependencyInjection;

namespace BusyBirdNet.Tests.Sources.Networks;

/// <summary>The site stands for Bluesky's own login server, its AppView and the directory.</summary>
public sealed class BlueskyLoginTests : FakeClockTest
{
    private const string Resolving = "/xrpc/com.atproto.identity.resolveHandle";

    [Theory]
    [InlineData("home", "home", null)]
    [InlineData("notifications", "notifications", null)]
    [InlineData(null, "user", "me.example")]
    public void A_profiles_address_with_a_login_takes_any_stream(string? stream, string expected, string? user)
    {
        var pasted = new SourceSettings
        {
            Type = "bluesky",
            Url = "https://bsky.app/profile/me.example",
            Stream = stream,
            Username = "me.example",
            Password = "hunter2-app",
        };

        var settings = pasted.Checked();

        Assert.Equal(("https://bsky.social/", expected, user), (settings.Url, settings.Stream, settings.User));
    }

    [Fact]
    public async Task The_password_and_the_tokens_go_only_to_the_accounts_own_server_even_after_the_handle_is_taken()
    {
        await using var own = await StandInSite.StartAsync();
        var account = new BlueskyStandIn { Count = 1 };
        account.Open(own);
        ServeIdentity(Site, own.Url(""), "me.example");
        var poll = CreatePoll(Site, "@Me.example");
        await ReadAsync(Site, poll);

        Site.Serve(Resolving, """{"did":"did:plc:stranger"}""");
        account.Token += "0";
        await ReadAsync(Site, poll);
        account.Token += "0";
        account.RefreshWorks = false;
        await ReadAsync(Site, poll);

        Assert.Equal([Resolving, "/did:plc:me", "/did:plc:me"], Site.Requests.Select(request => request.Path));
        Assert.DoesNotContain(Site.Requests, request => request.Headers.ContainsKey("Authorization"));
        Assert.Equal(
            2,
            own.Requests.Count(request => request.Path.EndsWith("createSession", StringComparison.Ordinal))
        );
    }

    [Fact]
    public async Task The_password_stays_here_unless_the_server_is_known_to_be_the_accounts()
    {
        await using var outside = await StandInSite.StartAsync(StandInSite.PublicHost);
        await using var inside = await StandInSite.StartAsync();
        async Task<string> FailureAsync(string username) =>
            (
                await Assert.ThrowsAsync<SourceException>(() => ReadAsync(outside, CreatePoll(outside, username)))
            ).Message;

        ServeIdentity(outside, inside.Url(""), "me.example");
        Assert.Contains("AllowPrivate", await FailureAsync("me.example"));
        Assert.Contains("do not agree", await FailureAsync("other.example"));
        Assert.Contains("email address", await FailureAsync("me@example.org"));
        outside.Fail(Resolving, 400);
        Assert.Contains("no such handle", await FailureAsync("me.example"));

        Assert.Empty(inside.Requests);
        Assert.DoesNotContain(outside.Requests, request => request.Path.EndsWith("Session", StringComparison.Ordinal));
    }

    [Fact]
    public async Task An_account_that_Bluesky_hosts_logs_in_at_its_login_server()
    {
        ServeIdentity(Site, "https://any.host.bsky.network", "me.example");
        var hosts = HostsAt(Site);

        var target = await new AccountLocator(CreatePoll(Site, "me.example"), hosts).LocateAsync(
            TestContext.Current.CancellationToken
        );

        Assert.Equal((hosts.Entryway, "did:plc:me"), (target.Server.Address, target.Identifier));
    }

    internal static PreviewPoll CreatePoll(Fetcher fetcher, SourceSettings settings) =>
        new(settings, new PollHttpSession(fetcher, settings, [], TimeProvider.System), TimeProvider.System)
        {
            IdScope = "",
        };

    private static void ServeIdentity(StandInSite site, string server, string handle)
    {
        var document = new
        {
            id = "did:plc:me",
            alsoKnownAs = new[] { $"at://{handle}" },
            service = new[] { new { id = "#atproto_pds", serviceEndpoint = server } },
        };
        site.Serve(Resolving, """{"did":"did:plc:me"}""");
        site.Serve("/did:plc:me", JsonSerializer.Serialize(document));
    }

    private static BlueskyHosts HostsAt(StandInSite site)
    {
        var address = new Uri(site.Url("/"));
        return new BlueskyHosts(address, address, address);
    }

    private static Task ReadAsync(StandInSite site, Poll poll) =>
        new BlueskySource(HostsAt(site)).ReadAsync(poll, CancellationToken.None);

    private PreviewPoll CreatePoll(StandInSite site, string username)
    {
        var settings = new SourceSettings
        {
            Type = "bluesky",
            Url = site.Url("/"),
            Username = username,
            Password = "hunter2-app",
        };
        return CreatePoll(Services.GetRequiredService<Fetcher>(), settings);
    }
}
