using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources;
using BusyBirdNet.Sources.Connecting;
using BusyBirdNet.Tests.Sending.StandIns;

namespace BusyBirdNet.Tests.Connecting;

public sealed class BlueskyConnectTests : ConnectingTest
{
    private const string Did = "did:plc:wren";
    private const string Feed = "at://did:plc:robin/app.bsky.feed.generator/terns";
    private const string SavedList = "at://did:plc:robin/app.bsky.graph.list/news";
    private const string OwnList = $"at://{Did}/app.bsky.graph.list/birds";

    private string handle = "wren.test";
    private string password = "first-password";

    [Fact]
    public async Task The_login_is_tried_first_and_a_new_password_and_handle_go_to_the_same_sources()
    {
        var api = await StartServerAsync();
        var refusal = await Assert.ThrowsAsync<RefusedException>(() => ConnectAsync(api, handle, "wrong"));
        Assert.Equal("The server refused that handle and app password, so nothing was added.", refusal.Message);
        await Assert.ThrowsAsync<RefusedException>(() => ConnectAsync(api, "wren", password));
        await Assert.ThrowsAsync<RefusedException>(() => ConnectAsync(api, handle, " "));
        Assert.Empty(Sources);

        var robins = new
        {
            type = "bluesky",
            url = api.Url(),
            username = "robin.test",
            password = "revoked",
        };
        var robinsId = await FollowAsync(robins, read: false);
        await Api.PostAsync($"api/sources/{robinsId}/refresh");

        var first = await ConnectAsync(api, " @Wren.test", $"{password} ");
        Assert.Empty(first.Renewed);
        var declared = SourceTypes.Find("bluesky")!.Streams.Select(stream => stream.Name);
        Assert.Equal(
            declared.Intersect(["home", "notifications"]),
            first.Added.Select(source => source.Settings.Stream)
        );
        Assert.Equal("Following · @wren.test", first.Added[0].Title);

        handle = "wren.example";
        password = "second-password";
        var second = await ConnectAsync(api, handle, password);
        Assert.Equal(first.Added.Select(source => source.Id), second.Renewed.Select(source => source.Id));
        Assert.Empty(second.Added);
        Assert.All(Sources.Skip(1), source =>
            Assert.Equal((handle, password), (source.Settings.Username, source.Settings.Password))
        );
    }

    [Fact]
    public void Without_a_server_the_address_is_that_of_the_profile() =>
        Assert.Equal("https://bsky.app/profile/wren.example", BlueskyLogin.Read("@wren.example", "secret", "").Url);

    [Fact]
    public async Task Saved_feeds_and_lists_for_reading_are_offered_by_their_titles()
    {
        var api = await StartServerAsync();
        await ConnectAsync(api, handle, password);
        var preferences = $$"""
            { "preferences": [
              { "$type": "app.bsky.actor.defs#savedFeedsPref", "saved": ["{{Feed}}-old"] },
              { "$type": "app.bsky.actor.defs#savedFeedsPrefV2", "items": [
                { "type": "timeline", "value": "following" }, { "type": "feed", "value": "{{Feed}}" },
                { "type": "list", "value": "{{OwnList}}" }, { "type": "list", "value": "{{SavedList}}" },
                { "type": "list", "value": "{{SavedList}}-deleted" } ] } ] }
            """;
        api.On("GET /xrpc/app.bsky.actor.getPreferences", JsonElement.Parse(preferences));
        api.On("GET /xrpc/app.bsky.feed.getFeedGenerators", request =>
        {
            var feed = new
            {
                uri = request.Line.Split("feeds=")[1],
                displayName = "Terns",
                creator = new { handle = "robin.test" },
            };
            return new { feeds = new[] { feed } };
        });
        object[] ownLists = [ListView(OwnList, "Birds", "curatelist"), ListView($"{OwnList}2", "Trolls", "modlist")];
        api.On("GET /xrpc/app.bsky.graph.getLists", new { lists = ownLists });
        api.On("GET /xrpc/app.bsky.graph.getList", request =>
            request.Line.Contains($"{SavedList}&")
                ? new { list = ListView(SavedList, "News", "curatelist") }
                : new Answer(400, new { error = "InvalidRequest", message = "List not found" })
        );
        Assert.Equal("Terns, Birds, News", await ListOffersAsync());

        var feedPage = "https://bsky.app/profile/robin.test/feed/terns";
        await FollowAsync(
            new
            {
                type = "bluesky",
                url = api.Url(),
                stream = "feed",
                feed = feedPage,
                paused = true,
            },
            read: false
        );
        Assert.Equal("Terns ✓, Birds, News", await ListOffersAsync());

        var added = await AddEveryOfferAsync();
        Assert.Equal([OwnList, SavedList], added.Select(source => source.Settings.List));
        Assert.All(added, source => Assert.Contains(source.Id, OnlyAccount.Sources.Select(own => own.Id)));
    }

    private static object ListView(string uri, string name, string purpose) =>
        new
        {
            uri,
            name,
            purpose = $"app.bsky.graph.defs#{purpose}",
        };

    private Task<ConnectedAccount> ConnectAsync(StandInApi api, string typedHandle, string typedPassword) =>
        Connector.ConnectBlueskyAsync(typedHandle, typedPassword, api.Host, Home);

    private async Task<StandInApi> StartServerAsync()
    {
        var api = await NetworkAsync();
        api.On("POST /xrpc/com.atproto.server.createSession", request => request.Json.Text("identifier") == handle
            && request.Json.Text("password") == password
                ? new
                {
                    did = Did,
                    handle,
                    accessJwt = "access",
                    refreshJwt = "refresh",
                }
                : new Answer(
                    401,
                    new { error = "AuthenticationRequired", message = "Invalid identifier or password" }
                ));
        api.On("GET /xrpc/com.atproto.server.getSession", _ => new { did = Did, handle });
        return api;
    }
}
