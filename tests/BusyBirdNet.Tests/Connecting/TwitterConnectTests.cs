using BusyBirdNet.Sources;

namespace BusyBirdNet.Tests.Connecting;

public sealed class TwitterConnectTests : ConnectingTest
{
    private static readonly object[] NoTweets = [];

    private static readonly object[] Searches = [new { name = "Terns", query = "tern OR terns" }];

    [Fact]
    public async Task Three_signed_legs_add_home_and_mentions_and_lists_and_searches_can_then_be_picked()
    {
        var api = await NetworkAsync();
        var twitter = new StandInTwitterLogin(api, "/1.1/", "/oauth/");

        var refusal = await Assert.ThrowsAsync<SourceException>(() => BeginAsync(twitter, "wrong"));
        Assert.Contains("answered 401 and would not start the login; check the consumer key", refusal.Message);

        Assert.Equal(api.Url("/oauth/authorize?oauth_token=request-token"), (await BeginAsync(twitter)).AbsoluteUri);
        Assert.StartsWith("Access was denied", await ComeBackAsync(twitter.DeniedReturn));
        Assert.StartsWith("That approval", await ComeBackAsync(twitter.ApprovedReturn));
        await BeginAsync(twitter);
        Assert.Contains("gave no token", await ComeBackAsync($"{twitter.ApprovedReturn}x"));
        Assert.Empty(Sources);

        await BeginAsync(twitter);
        var wren = $"@wren@{api.Host}";
        var connected = $"Connected {wren}. | Added: | Home · {wren} | Mentions · {wren}";
        Assert.Equal(connected, await ComeBackAsync(twitter.ApprovedReturn));

        twitter.On("lists/ownerships", query =>
            query["cursor"] == "-1" ? ListPage(1, "Birds", "wren", next: "5") : ListPage(2, "Boats", "wren")
        );
        twitter.On("lists/subscriptions", ListPage(3, "News", "robin"));
        twitter.On("saved_searches/list", Searches);
        Assert.Equal("Birds, Boats, News, Terns", await ListOffersAsync());

        var added = await AddEveryOfferAsync();
        Assert.Equal(
            ["1", "2", "3", "tern OR terns"],
            added.Select(source => source.Settings.List ?? source.Settings.Query)
        );
        string[] paths = ["statuses/home_timeline", "statuses/mentions_timeline", "lists/statuses"];
        Array.ForEach(paths, path => twitter.On(path, NoTweets));
        twitter.On("search/tweets", new { statuses = NoTweets });
        await RefreshAllAsync();
    }

    [Fact]
    public async Task On_an_older_server_it_replaces_a_password_and_finds_lists_under_their_owner()
    {
        var api = await NetworkAsync();
        var twitter = new StandInTwitterLogin(api, "/api/", "/api/oauth/");
        twitter.On("statuses/home_timeline", NoTweets);
        var old = new
        {
            type = "twitter",
            url = twitter.ApiBase,
            name = "Old",
            username = "wren",
            password = "stale",
        };
        var id = await FollowAsync(old, read: false);
        await Api.PostAsync($"api/sources/{id}/refresh");

        await BeginAsync(twitter);
        Assert.EndsWith("These have the new login: | Old", await ComeBackAsync(twitter.ApprovedReturn));
        Assert.Null(Sources[0].Settings.Password);

        twitter.On("wren/lists", ListPage(1, "Birds", "wren"));
        twitter.On("wren/lists/subscriptions", ListPage(3, "News", "robin"));
        twitter.On("saved_searches", Searches);
        var added = await AddEveryOfferAsync();
        Assert.Equal(["wren/birds", "robin/news", null], added.Select(source => source.Settings.List));
        Assert.Equal("Birds ✓, News ✓, Terns ✓", await ListOffersAsync());

        api.On("POST /api/oauth/request_token", "oauth_token=a&oauth_token_secret=b");
        var refusal = await Assert.ThrowsAsync<SourceException>(() => BeginAsync(twitter));
        Assert.Contains("did not confirm the callback address", refusal.Message);
    }

    private static object ListPage(int id, string name, string owner, string next = "0")
    {
        var list = new
        {
            id,
            name,
            slug = name.ToLowerInvariant(),
            user = new { screen_name = owner },
        };
        return new { lists = new[] { list }, next_cursor_str = next };
    }

    private Task<Uri> BeginAsync(StandInTwitterLogin twitter, string secret = StandInTwitterLogin.ConsumerSecret) =>
        Connector.BeginTwitterAsync(twitter.ApiBase, StandInTwitterLogin.ConsumerKey, secret, ReturnAddress, Home);
}
