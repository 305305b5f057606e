using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Sources;

namespace BusyBirdNet.Tests.Sources;

public class SourceSettingsTests
{
    [Theory]
    [InlineData("""{}""", "Url: it is missing")]
    [InlineData("""{"url":"example org/?key=hunter2"}""", "starts with https://")]
    [InlineData("""{"url":"ftp://a.example/feed.xml"}""", "starts with https://")]
    [InlineData("""{"url":"https://a.example/","type":"fead"}""", "use feed")]
    [InlineData("""{"url":"https://a.example/","type":"rss"}""", "use feed")]
    [InlineData("""{"url":"https://a.example/","every":"0.5s"}""", "use 1s to 365d")]
    [InlineData("""{"url":"https://a.example/","token":"hunter2\n"}""", "Token: it must be printable")]
    [InlineData("""{"url":"https://a.example/","token":"hunter2","username":"ann"}""", "one or the other")]
    [InlineData("""{"url":"https://a.example/","headers":{"X-Key: hunter2":""}}""", "a header's name")]
    [InlineData("""{"url":"https://a.example/","headers":{"X-Key":"hunter2\r\nX: y"}}""", "Headers.X-Key")]
    [InlineData("""{"url":"https://a.example/","headers":{"host":"b"}}""", "remove it")]
    [InlineData("""{"url":"https://a.example/","type":"mastadon"}""", "use mastodon")]
    [InlineData(
        """{"url":"https://a.example/","stream":"home"}""",
        "Stream: it needs a Type; set that to mastodon, bluesky"
    )]
    [InlineData(
        """{"url":"https://a.example/","type":"feed","nick":"wren"}""",
        "Nick: feed does not use it; remove it, or set Type to twtxt."
    )]
    [InlineData(
        """{"url":"https://a.example/","type":"mastodon","stream":"tag","query":"x"}""",
        "Query: mastodon does not use it; write Tag instead"
    )]
    [InlineData(
        """{"url":"https://a.example/","type":"mastodon","tag":"birds"}""",
        "Tag: the stream public does not use it; set Stream to tag"
    )]
    [InlineData("""{"url":"https://a.example/","type":"mastodon","stream":"tag"}""", "Tag: it is missing")]
    [InlineData("""{"url":"https://a.example/","type":"twitter","stream":"favorites"}""", "use favourites")]
    [InlineData("""{"url":"https://a.example/","type":"twitter","format":"rss"}""", "use json or xml")]
    [InlineData(
        """{"url":"https://a.example/","type":"twitter","consumerKey":"hunter2","token":"hunter2"}""",
        "ConsumerSecret: it is missing"
    )]
    [InlineData("""{"url":"https://a.example/","type":"twitter","stream":"filter"}""", "words to track")]
    [InlineData(
        """{"url":"https://a.example/","type":"twtxt-registry","query":"a","tag":"b"}""",
        "one of Query, Tag and Mentions"
    )]
    [InlineData(
        """{"url":"https://a.example/","type":"bluesky","stream":"feed","feed":"news"}""",
        "Feed: it must be an at://"
    )]
    [InlineData("""{"url":"file:///posts.json","type":"mastodon"}""", "cannot read a local file")]
    public void A_bad_setting_is_refused_with_its_mend_and_without_its_secret(string json, string expected)
    {
        var settings = JsonElement.Parse(json);

        var message = Assert.Throws<RefusedException>(() => SettingsBinder.Bind<SourceSettings>(settings)).Message;

        Assert.Contains(expected, message);
        Assert.DoesNotContain("hunter2", message);
    }

    [Theory]
    [InlineData(null, "@wren@birds.example", "mastodon https://birds.example/ user wren")]
    [InlineData(null, "wren@birds.example", "mastodon https://birds.example/ user wren")]
    [InlineData(null, "@wren.example", "bluesky https://public.api.bsky.app/ user wren.example")]
    [InlineData(null, "wren.bsky.social", "bluesky https://public.api.bsky.app/ user wren.bsky.social")]
    [InlineData(null, "https://bsky.app/profile/did:plc:abc", "bluesky https://public.api.bsky.app/ user did:plc:abc")]
    [InlineData(
        null,
        "https://bsky.app/profile/a.example/feed/owls",
        "bluesky https://public.api.bsky.app/ feed https://bsky.app/profile/a.example/feed/owls"
    )]
    [InlineData(null, "https://birds.example/@wren", " https://birds.example/@wren")]
    [InlineData("Mastodon", "https://birds.example/tags/%E9%B3%A5", "mastodon https://birds.example/ tag 鳥")]
    [InlineData(
        "twitter",
        "https://birds.example/api/statuses/public_timeline.xml",
        "twitter https://birds.example/api/ public xml"
    )]
    [InlineData(
        "twtxt-registry",
        "https://birds.example/api/plain/tags/owls",
        "twtxt-registry https://birds.example/api/ owls"
    )]
    [InlineData("10centuries", "https://birds.example/", "10centuries https://birds.example/ global")]
    [InlineData(
        "busybird",
        "https://birds.example/b/timelines/home/index.html",
        "busybird https://birds.example/b/timelines/home/"
    )]
    public void What_was_pasted_is_completed_without_asking_a_server(string? type, string url, string expected)
    {
        var settings = new SourceSettings { Type = type, Url = url }.Completed();

        Assert.Equal(expected, string.Join(' ', [settings.Type, settings.Url, .. settings.TypeKeys().Values]));
        Assert.Equal(settings.TypeKeys(), settings.Completed().TypeKeys());
        Assert.Empty(settings.Check());
    }

    [Fact]
    public void Every_declared_key_is_a_setting_and_no_secret_stays_in_the_clear()
    {
        var names = SourceTypes
            .All.SelectMany(kind => kind.Keys.Concat(kind.Login).Concat(kind.Streams.SelectMany(stream => stream.Keys)))
            .Select(key => key.Name)
            .Distinct()
            .Order()
            .ToList();
        var settings = JsonSerializer
            .SerializeToElement(names.ToDictionary(name => name))
            .Deserialize<SourceSettings>()!;

        Assert.Equal(names, settings.TypeKeys().Values.Order());
        Assert.Equal(names.Except(SourceSettings.SecretKeys), settings.WithoutSecrets().TypeKeys().Values.Order());
    }

    [Fact]
    public void A_login_moves_out_of_the_address_and_is_never_printed()
    {
        var settings = new SourceSettings { Url = "https://ann:p%40ss@a.example/feed?key=k" };

        Assert.Equal(
            ("https://a.example/feed?key=k", "ann", "p@ss"),
            (settings.Url, settings.Username, settings.Password)
        );
        Assert.Equal("feed https://a.example/feed", settings.ToString());
    }
}
