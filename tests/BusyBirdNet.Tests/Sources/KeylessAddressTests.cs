using BusyBirdNet.Core;
using BusyBirdNet.Sources;

namespace BusyBirdNet.Tests.Sources;

public class KeylessAddressTests
{
    private const string Site = "https://a.example/";
    private const string Small = "abcdefghijklmnopqrstuvwxyz";
    private const string Capitals = "ABCDEFGHIJKLMNOPQRSTUVWXYZ";
    private const string Digits = "0123456789";

    [Theory]
    [InlineData("Harbour4Life")]
    [InlineData("HowToMendYourOwnBoat")]
    [InlineData("favorites/oystercatch99.atom")]
    [InlineData("BBCRadio4Extra/NYTimesTech2024/Top10Songs2024")]
    [InlineData("r/AskScienceFiction+MapPorn+3Dprinting/top.rss?t=week")]
    [InlineData("thisisaverylongblognamewithoutanydashes/nachrichtenueberblick")]
    [InlineData("2024/01/02/how-i-built-a-k8s-cluster-on-3-rpi4s/feed")]
    [InlineData("users/soundcloud:users:123456789/sounds.rss")]
    [InlineData("private/feed.xml")]
    [InlineData("tag/private/photos/rss")]
    [InlineData("?feed=comments-rss2&hashtag=owls&turkey=1&code=en&user=TheLinuxExperiment&token=")]
    [InlineData("%E3%83%8B%E3%83%A5%E3%83%BC%E3%82%B9%E4%B8%80%E8%A6%A7/feed")]
    public void A_name_is_no_key(string path)
    {
        Assert.Equal(Site + path, KeylessAddress.Of(Site + path));
        Assert.Equal(Site + path, KeylessAddress.Masked(Site + path));
    }

    [Theory]
    [InlineData("f?jwt=abc&page=2", "f?jwt=***&page=2", "f?page=2")]
    [InlineData("private/s3cret/rss", "private/***/rss", "private/")]
    [InlineData("token/supersecret.xml", "token/***", "token/")]
    [InlineData("p/x7Kq2mZp9RtW4vLb/f?a=1", "p/***/f?a=1", "p/?a=1")]
    [InlineData(
        ".rss?feed=3f786850e387550fdab836ed7e6dc881de23001b&user=ann",
        ".rss?feed=***&user=ann",
        ".rss?user=ann"
    )]
    [InlineData("f?a=1;passkey=abc==", "f?a=1;passkey=***", "f")]
    [InlineData("f;jsessionid=abc", "***", "")]
    [InlineData("f?code=a81x02", "f?code=***", "f")]
    [InlineData("f#token=abc", "f#***", "f")]
    public void One_rule_masks_a_key_and_cuts_it(string path, string masked, string cut)
    {
        Assert.Equal(Site + masked, KeylessAddress.Masked(Site + path));
        Assert.Equal(Site + cut, KeylessAddress.Of(Site + path));
        Assert.Equal(Site + path, KeylessAddress.Unmasked(Site + masked, Site + path));
    }

    [Theory]
    [InlineData("0123456789abcdef", 16, 0.99)]
    [InlineData(Small + Capitals + Digits, 12, 0.97)]
    [InlineData(Small + Capitals + Digits, 20, 0.998)]
    [InlineData(Small + Capitals + Digits + "-_", 22, 0.995)]
    [InlineData(Small + Capitals, 20, 0.99)]
    [InlineData(Small + Digits, 16, 0.98)]
    [InlineData(Capitals + Digits, 24, 0.995)]
    [InlineData(Small, 32, 0.96)]
    public void Nearly_every_random_string_is_a_key(string alphabet, int length, double share)
    {
        const int Count = 5000;
        var random = new Random(1);
        var urls = Enumerable.Range(0, Count).Select(_ => Site + random.GetString(alphabet, length));

        Assert.InRange(urls.Count(url => KeylessAddress.Of(url) != url) / (double)Count, share, 1);
    }

    [Fact]
    public void Backslashes_hide_no_key() =>
        Assert.Equal(
            @"https://a.example/key\***?token=***",
            KeylessAddress.Masked(@"https://a.example/key\s3cret?token=x")
        );

    [Fact]
    public void An_edited_masked_address_gets_its_keys_back_but_not_for_another_server()
    {
        const string Original = Site + "private/s3cret/rss?token=one&key=two";

        Assert.Equal(
            Site + "private/s3cret/atom?page=2&key=two",
            KeylessAddress.Unmasked(Site + "private/***/atom?page=2&key=***", Original)
        );
        Assert.Throws<RefusedException>(() => KeylessAddress.Unmasked("https://b.example/?token=***", Original));
        Assert.Throws<RefusedException>(() => KeylessAddress.Unmasked("http://a.example/?token=***", Original));
        Assert.Throws<RefusedException>(() => KeylessAddress.Unmasked(Site + "?title=***", Original));
    }
}
