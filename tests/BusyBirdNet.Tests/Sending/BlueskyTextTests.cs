using System.Text;
using BusyBirdNet.Sources.Bluesky;

namespace BusyBirdNet.Tests.Sending;

public sealed class BlueskyTextTests
{
    [Theory]
    [InlineData("https://ja.example/wiki/東京タワー。次", "https://ja.example/wiki/東京タワー")]
    [InlineData("これhttps://a.exampleを見て", "https://a.example")]
    [InlineData("https://a.example/鳥とhttps://b.example/?q=鳥🎉", "https://a.example/鳥と https://b.example/?q=鳥")]
    [InlineData("(https://a.example/鳥_(映画)).", "https://a.example/鳥_(映画)")]
    [InlineData(
        "See my-site.org/a, or (bbc.co.uk).",
        "my-site.org/a→https://my-site.org/a bbc.co.uk→https://bbc.co.uk"
    )]
    [InlineData("Done.It is node.js 3.14, e.g. jo.ca@mail.com", "")]
    [InlineData("#🦉 #1 #️⃣ a#b ＃鳥。 #2026!", "#🦉→🦉 ＃鳥→鳥")]
    [InlineData("$acme, $5 $toolong US$X", "$acme→$ACME")]
    [InlineData("@wren.example.com", "@wren.example.com→did:plc:wren")]
    public async Task Links_tags_and_mentions_are_marked(string text, string expected)
    {
        var bytes = Encoding.UTF8.GetBytes(text);

        var facets = await RichText.BuildFacetsAsync(text, _ => Task.FromResult<string?>("did:plc:wren"));

        var marked = facets.Select(facet =>
        {
            var index = facet!["index"]!;
            var covered = Encoding.UTF8.GetString(bytes[(int)index["byteStart"]!..(int)index["byteEnd"]!]);
            var value = (string?)facet["features"]![0]!.AsObject().Last().Value;
            return covered == value ? covered : $"{covered}→{value}";
        });
        Assert.Equal(expected, string.Join(' ', marked));
    }

    [Theory]
    [InlineData("नमस्ते", 3)]
    [InlineData("स्त्री", 1)]
    [InlineData("क्\u200Cष", 2)]
    [InlineData("বিশ্ব", 2)]
    [InlineData("நன்றி", 3)]
    public void Joined_consonants_count_as_one_grapheme(string text, int count) =>
        Assert.Equal(count, Graphemes.Count(text));
}
