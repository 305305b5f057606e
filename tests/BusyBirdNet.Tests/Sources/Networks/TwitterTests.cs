using System.Text;
using System.Text.Json;
using BusyBirdNet.Sources;
using BusyBirdNet.Sources.Twitter;
using static BusyBirdNet.Tests.Sources.Feeds.Fixture;
using static BusyBirdNet.Tests.Sources.Networks.Shapes;

namespace BusyBirdNet.Tests.Sources.Networks;

public class TwitterTests : FakeClockTest
{
    private const string Escaped = """
        "text":"🦉 &lt;3 &amp;amp; @bo #owls https://t.example/1","entities":{"user_mentions":[{"screen_name":"bo","id_str":"2","indices":[18,21]}],
        "hashtags":[{"text":"owls","indices":["22","27"]}],"urls":[{"url":"https://t.example/1","expanded_url":"https://d.example/","indices":[28,47]}]}
        """;

    private static readonly SourceSettings Signer = new()
    {
        ConsumerKey = "key-1",
        ConsumerSecret = "s&cret é",
        Token = "12-token",
        TokenSecret = "t~ken/+",
    };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Entities_stay_on_their_words_when_the_text_is_unescaped(bool posted)
    {
        var tweet = $$"""{"id":1,{{Escaped}}}""";
        var status = posted ? TwitterStatuses.Normalise(JsonElement.Parse(tweet)) : Map(tweet);

        Assert.Equal(
            "https://api.twitter.com/1.1/statuses/show/1.json | 1 | 🦉 <3 &amp; @bo #owls https://t.example/1",
            status.At("id", "busybird.original.id", "text")
        );
        Assert.Equal(
            ["@bo", "#owls", "https://t.example/1"],
            [.. status.Covered("user_mentions"), .. status.Covered("hashtags"), .. status.Covered("urls")]
        );
    }

    [Fact]
    public void A_posted_search_result_gains_a_user_keeps_the_rest_and_is_normalised_once()
    {
        var searchResult = JsonElement.Parse(
            """
            {"id":9007199254740992,"id_str":"9007199254740993","in_reply_to_status_id":null,"from_user":"ann","from_user_id":7,"text":"&amp;lt;","Odd":[123456789012345678901234567890],"x":1,"x":2,
             "retweeted_status":{"full_text":"a&amp;b","display_text_range":[0,7]},"busybird":{"level":2}}
            """
        );
        var status = TwitterStatuses.Normalise(searchResult, Server);

        AssertJson(
            """
            {"id":"https://birds.example/statuses/show/9007199254740993.json","id_str":"https://birds.example/statuses/show/9007199254740993.json","in_reply_to_status_id":null,
             "user":{"id":7,"screen_name":"ann"},"text":"&lt;","Odd":[123456789012345678901234567890],"x":2,"retweeted_status":{"full_text":"a&b","text":"a&b","display_text_range":[0,3]},
             "busybird":{"level":2,"original":{"id":"9007199254740993","id_str":"9007199254740993"}}}
            """,
            TwitterStatuses.Normalise(status, Server)
        );
    }

    [Theory]
    [InlineData(
        """{"results":[{"id":1,"from_user":"ann","text":"x","iso_language_code":"fi"}]}""",
        "user.screen_name lang busybird.status_permalink",
        "ann | fi | https://twitter.com/ann/status/1"
    )]
    [InlineData(
        """[{"id":1,"sender":{"screen_name":"ann"},"text":"x"}]""",
        "id busybird.visibility",
        "https://api.twitter.com/1.1/direct_messages/show/1.json | direct"
    )]
    [InlineData(
        """{"id":1,"text":"cut…","extended_tweet":{"full_text":"whole"},"user":{"name":"A","protected":true}}""",
        "text busybird.visibility",
        "whole | private"
    )]
    [InlineData(
        """{"id":1,"text":"RT @b: cu…","retweeted_status":{"id":2,"text":"cut not","user":{"screen_name":"b"},"quoted_status":{"id":3,"text":"q"}}}""",
        "text retweeted_status.quoted_status.text",
        "RT @b: cut not | q"
    )]
    [InlineData(
        """{"id":1,"text":"old @bo, a@b.example #tag #1 https://d.example/#x."}""",
        "entities.user_mentions.0.screen_name entities.user_mentions.1 entities.hashtags.1 entities.urls.0.url",
        "bo |  |  | https://d.example/#x"
    )]
    [InlineData(
        """{"id":1,"geo":{"coordinates":[35.5,139.25]},"place":{"full_name":"Marsh"}}""",
        "coordinates.coordinates place.full_name",
        "[139.25,35.5] | Marsh"
    )]
    [InlineData(
        """{"id":1,"text":"cut","statusnet_html":"&amp;lt; @<a href='/bo'>bo</a>","attachments":[{"url":"https://a.example/p","mimetype":"image/png"}]}""",
        "text entities.user_mentions.0.indices extended_entities.media.0.type",
        "&lt; @bo | [5,8] | photo"
    )]
    public void Each_shape_of_tweet_is_read(string reply, string paths, string expected) =>
        Assert.Equal(expected, Map(reply).At(paths.Split(' ')));

    [Fact]
    public void Xml_says_the_same_as_json_and_its_depth_is_limited()
    {
        var xml = TwitterXml.ToJson(
            """
            <statuses type="array"><status><id>1</id><text>&amp;lt; #a</text><in_reply_to_status_id/><possibly_sensitive>true</possibly_sensitive>
            <geo xmlns:georss="http://www.georss.org/georss"><georss:point>35.5 139.25</georss:point></geo>
            <entities><hashtags><hashtag start="5" end="7"><text>a</text></hashtag></hashtags><urls/></entities></status></statuses>
            """u8,
            8
        );

        var fromJson = Map(
            """{"id":1,"text":"&lt; #a","possibly_sensitive":true,"geo":{"coordinates":[35.5,139.25]},"entities":{"hashtags":[{"text":"a","indices":[5,7]}]}}"""
        );
        AssertJson(fromJson.GetRawText(), Map(xml.GetRawText()));

        var deep = Encoding.UTF8.GetBytes(string.Concat(Enumerable.Repeat("<a>", 50)));
        Assert.Contains("MaxXmlDepth", Assert.Throws<SourceException>(() => TwitterXml.ToJson(deep, 8)).Message);
    }

    // The signatures are those that oauthlib 3.2.2 gives.
    [Theory]
    [InlineData(
        "GET",
        "https://API.birds.example:443/1.1/search/tweets.json?q=%E9%B3%A5%20%26%20a%2Bb%2A%21&count=100&a=2&a=10&empty=",
        "Cs7Vl7POHAXn0GM8Oo1h9b1zUsQ%3D"
    )]
    [InlineData(
        "POST",
        "http://birds.example:8080/my%20api/statuses/filter.json?x=1",
        "D5vfQnr2y9BtnuzLFtIh9ocCdhg%3D"
    )]
    public void A_request_is_signed_as_an_independent_implementation_signs_it(
        string method,
        string address,
        string signature
    )
    {
        var header = OAuth.CreateHeader(
            Signer,
            new HttpMethod(method),
            new Uri(address),
            method == "GET" ? [] : [new("track", "red kite,🐦"), new("follow", "1,2")],
            "n0nce",
            DateTimeOffset.FromUnixTimeSeconds(1_300_000_000)
        );
        Assert.Contains($"oauth_signature=\"{signature}\"", header);
    }

    [Theory]
    [InlineData("1", "friends", null, "statuses/friends_timeline.json?")]
    [InlineData("1", "public", null, "statuses/public_timeline.json?")]
    [InlineData("1", "user", "@ann", "statuses/user_timeline.json?screen_name=ann&")]
    [InlineData("1", "user", "12", "statuses/user_timeline.json?user_id=12&")]
    [InlineData("1", "mentions", null, "statuses/mentions.json?")]
    [InlineData("1.1", "mentions", null, "statuses/mentions_timeline.json?")]
    [InlineData("1", "retweets-by-me", null, "statuses/retweeted_by_me.json?")]
    [InlineData("1", "retweets-to-me", null, "statuses/retweeted_to_me.json?")]
    [InlineData("1", "retweets-of-me", null, "statuses/retweets_of_me.json?")]
    [InlineData("1", "favourites", null, "favorites.json?")]
    [InlineData("1.1", "favourites", "ann", "favorites/list.json?screen_name=ann&")]
    [InlineData("1", "list", "ann/owls", "ann/lists/owls/statuses.json?per_page=100&")]
    [InlineData("1.1", "list", "ann/owls", "lists/statuses.json?owner_screen_name=ann&slug=owls&")]
    [InlineData("1.1", "list", "5", "lists/statuses.json?list_id=5&")]
    [InlineData("1", "direct", null, "direct_messages.json?")]
    [InlineData("1", "direct-sent", null, "direct_messages/sent.json?")]
    [InlineData("1", "search", "a b", "search.json?q=a%20b&rpp=100&")]
    [InlineData("1.1", "search", "#a", "search/tweets.json?q=%23a&")]
    public async Task Each_stream_is_asked_for_at_its_versions_address(
        string version,
        string stream,
        string? value,
        string expected
    )
    {
        Site.Serve($"/{version}/{expected.Split('?')[0]}", """[{"id":1,"text":"x"}]""");
        var settings = Signer with { Type = "twitter", Url = Site.Url($"/{version}"), Stream = stream };
        settings = stream switch
        {
            "list" => settings with { List = value },
            "search" => settings with { Query = value },
            _ => settings with { User = value },
        };

        Assert.Equal(1, (await Poller.PreviewAsync(settings, CancellationToken.None)).Count);
        var request = Assert.Single(Site.Requests);
        Assert.StartsWith($"/{version}/{expected}", request.Path + request.Query);
        Assert.StartsWith("OAuth oauth_consumer_key=\"key-1\"", request.Headers["Authorization"]);
    }

    [Fact]
    public async Task The_other_versions_address_is_tried_and_then_remembered()
    {
        Site.Serve("/api/statuses/mentions_timeline.json", "[]");
        var withLogin = new SourceSettings
        {
            Type = "twitter",
            Url = Site.Url("/api/"),
            Stream = "mentions",
            Username = "ann",
            Password = "pw",
        };
        var source = await AddAsync(withLogin);
        await RefreshAsync(source);
        await RefreshAsync(source);

        Assert.Equal(
            ["mentions.json", "mentions_timeline.json", "mentions_timeline.json"],
            Site.Requests.Select(request => request.Path.Split('/')[^1])
        );
        Assert.Equal("Basic YW5uOnB3", Site.Requests[^1].Headers["Authorization"]);
    }

    private static JsonElement Map(string reply)
    {
        var tweets = new TweetMapper(new Uri("https://api.twitter.com/1.1/"), Origin("twitter"));
        return Assert.Single(tweets.List(JsonElement.Parse(reply)).Built());
    }
}
