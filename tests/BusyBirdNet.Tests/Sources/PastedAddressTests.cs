using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Sources;

namespace BusyBirdNet.Tests.Sources;

public class PastedAddressTests
{
    [Theory]
    [InlineData("feed://a.example/f", "http://a.example/f")]
    [InlineData("FEED:https://a.example/f", "https://a.example/f")]
    [InlineData("feed://https://a.example/f", "https://a.example/f")]
    [InlineData("feed://https//a.example/f", "https://a.example/f")]
    [InlineData("feeds://a.example/f", "https://a.example/f")]
    [InlineData("podcast://a.example/f", "https://a.example/f")]
    [InlineData("itpc://127.0.0.1:81/f", "http://127.0.0.1:81/f")]
    [InlineData("pcast://a.example/f", "https://a.example/f")]
    [InlineData("view-source:https://a.example/f", "https://a.example/f")]
    [InlineData("a.example", "https://a.example")]
    [InlineData("//a.example/f.xml", "https://a.example/f.xml")]
    [InlineData("a.example/@wren?x=b@c", "https://a.example/@wren?x=b@c")]
    [InlineData("localhost:8080/f", "http://localhost:8080/f")]
    [InlineData("nas.lan/f", "http://nas.lan/f")]
    [InlineData("nas.lan:8443/f", "https://nas.lan:8443/f")]
    [InlineData("[::1]:81/f", "http://[::1]:81/f")]
    [InlineData(" <https://a.example/f>\n", "https://a.example/f")]
    [InlineData("\u200Ehttps://a.example/f\u200B", "https://a.example/f")]
    [InlineData("bücher.example/f", "https://bücher.example/f")]
    [InlineData("https://b%C3%BCcher.example/a%20b", "https://bücher.example/a%20b")]
    [InlineData("https://xn--bcher-kva.example/f", "https://xn--bcher-kva.example/f")]
    [InlineData("feed://ann:pw@a.example/f", "http://a.example/f")]
    [InlineData("ann:pw@a.example/f", "https://a.example/f")]
    [InlineData("wren.bsky.social", "wren.bsky.social")]
    [InlineData("wren@birds.example", "wren@birds.example")]
    [InlineData("/srv/feed.xml", "/srv/feed.xml")]
    public void Every_way_in_reads_the_same_spellings(string pasted, string expected) =>
        Assert.Equal(expected, Bind(pasted).Url);

    [Theory]
    [InlineData("birds")]
    [InlineData("two words.example")]
    [InlineData("feed.xml")]
    [InlineData("feeds/mine.xml")]
    [InlineData("mailto:ann@a.example")]
    [InlineData("feed:")]
    [InlineData("feed://")]
    [InlineData("https://a.example%2F@/")]
    [InlineData("https://a.example%2Fb.example/")]
    public void What_is_no_address_is_refused(string pasted) =>
        Assert.Contains("starts with https://", Assert.Throws<RefusedException>(() => Bind(pasted)).Message);

    private static SourceSettings Bind(string url) =>
        SettingsBinder.Bind<SourceSettings>(JsonSerializer.SerializeToElement(new { url }));
}
