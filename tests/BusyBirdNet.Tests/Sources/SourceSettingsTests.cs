using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Sources;

namespace BusyBirdNet.Tests.Sources;

public class SourceSettingsTests
{
    [Theory]
    [InlineData("""{}""", "Url: it is missing")]
    [InlineData("""{"url":"example.org/?key=hunter2"}""", "starts with https://")]
    [InlineData("""{"url":"ftp://a.example/feed.xml"}""", "starts with https://")]
    [InlineData("""{"url":"https://a.example/","type":"fead"}""", "use feed")]
    [InlineData("""{"url":"https://a.example/","type":"rss"}""", "use feed")]
    [InlineData("""{"url":"https://a.example/","every":"0.5s"}""", "use 1s to 365d")]
    [InlineData("""{"url":"https://a.example/","token":"hunter2\n"}""", "Token: it must be printable")]
    [InlineData("""{"url":"https://a.example/","token":"hunter2","username":"ann"}""", "one or the other")]
    [InlineData("""{"url":"https://a.example/","headers":{"X-Key: hunter2":""}}""", "a header's name")]
    [InlineData("""{"url":"https://a.example/","headers":{"X-Key":"hunter2\r\nX: y"}}""", "Headers.X-Key")]
    [InlineData("""{"url":"https://a.example/","headers":{"host":"b"}}""", "remove it")]
    public void A_bad_setting_is_refused_with_its_mend_and_without_its_secret(string json, string expected)
    {
        var message = Assert.Throws<RefusedException>(() => SettingsBinder.Bind<SourceSettings>(JsonElement.Parse(json))).Message;

        Assert.Contains(expected, message);
        Assert.DoesNotContain("hunter2", message);
    }

    [Fact]
    public void A_login_moves_out_of_the_address_and_is_never_printed()
    {
        var settings = new SourceSettings { Url = "https://ann:p%40ss@a.example/feed?key=k" };

        Assert.Equal(("https://a.example/feed?key=k", "ann", "p@ss"), (settings.Url, settings.Username, settings.Password));
        Assert.Equal("feed https://a.example/feed", settings.ToString());
    }
}
