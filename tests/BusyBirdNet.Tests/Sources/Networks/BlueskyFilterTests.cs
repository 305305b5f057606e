using System.Text.Json;
using BusyBirdNet.Sources.Bluesky;
using static BusyBirdNet.Tests.Sources.Networks.Shapes;

namespace BusyBirdNet.Tests.Sources.Networks;

public sealed class BlueskyFilterTests
{
    private const string Settings = """
        {"preferences":[
          {"$type":"app.bsky.actor.defs#mutedWordsPref","items":[
            {"value":"Cat","targets":["content"]},
            {"value":"red kite","targets":["content"]},
            {"value":"東京","targets":["content"]},
            {"value":"owl","targets":["tag"]},
            {"value":"gull","targets":["content"],"actorTarget":"exclude-following"},
            {"value":"tern","targets":["content"],"expiresAt":"2020-01-01T00:00:00Z"}]},
          {"$type":"app.bsky.actor.defs#hiddenPostsPref","items":["at://hidden"]},
          {"$type":"app.bsky.actor.defs#contentLabelPref","label":"gore","visibility":"hide"},
          {"$type":"app.bsky.actor.defs#contentLabelPref","label":"nudity","visibility":"ignore"}]}
        """;

    [Theory]
    [InlineData(""" "record":{"text":"My CAT's tea"} """, false)]
    [InlineData(""" "record":{"text":"A catalogue at a.example/cat"} """, true)]
    [InlineData(""" "record":{"text":"Two red kites"} """, false)]
    [InlineData(""" "record":{"text":"今日は東京へ","langs":["ja"]} """, false)]
    [InlineData(""" "record":{"text":"An owl and a tern"} """, true)]
    [InlineData(""" "record":{"tags":["Owl"]} """, false)]
    [InlineData(""" "record":{"text":"A gull"} """, false)]
    [InlineData(""" "record":{"text":"A gull"},"author":{"viewer":{"following":"at://f"}} """, true)]
    [InlineData(""" "record":{"text":"My cat"},"author":{"did":"did:plc:me"} """, true)]
    [InlineData(""" "embed":{"images":[{"alt":"A cat"}]} """, false)]
    [InlineData(""" "embed":{"media":{"external":{"title":"Cat news"}}} """, false)]
    [InlineData(""" "embed":{"record":{"uri":"at://hidden","value":{}}} """, false)]
    [InlineData(""" "embed":{"record":{"record":{"value":{},"author":{"viewer":{"muted":true}}}}} """, false)]
    [InlineData(""" "author":{"did":"did:plc:pest","viewer":{"muted":true}} """, false)]
    [InlineData(""" "author":{"did":"did:plc:wanted","viewer":{"muted":true}} """, true)]
    [InlineData(""" "labels":[{"val":"graphic-media"}] """, false)]
    [InlineData(""" "author":{"labels":[{"val":"graphic-media","uri":"at://a/app.bsky.actor.profile/self"}]} """, true)]
    public void A_feed_leaves_out_what_the_account_has_muted_or_hidden(string post, bool isShown) =>
        Assert.Equal(isShown, Map(Settings, post).Length == 1);

    [Fact]
    public void A_label_folds_a_picture_unless_the_account_shows_it_or_has_turned_adult_content_off()
    {
        const string AdultContentOff =
            """{"preferences":[{"$type":"app.bsky.actor.defs#adultContentPref","enabled":false}]}""";

        Assert.Equal("True", Map(Settings, """ "labels":[{"val":"sexual"}] """)[0].At("possibly_sensitive"));
        Assert.Equal("", Map(Settings, """ "labels":[{"val":"nudity"}] """)[0].At("possibly_sensitive"));
        Assert.Empty(Map(AdultContentOff, """ "labels":[{"val":"sexual"}] """));
    }

    private static JsonElement[] Map(string settings, string post)
    {
        var preferences = new Preferences(JsonElement.Parse(settings), DateTimeOffset.UtcNow);
        var moderation = new Moderation(preferences, "did:plc:me") { WantedAuthor = "did:plc:wanted" };
        var mapper = new BlueskyMapper(Origin("bluesky"), loggedIn: true, moderation);
        return mapper.List([JsonElement.Parse($$"""{"uri":"at://a/p/1",{{post}} }""")]).Built();
    }
}
