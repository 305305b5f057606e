using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Tests.Support;
using CsCheck;
using static BusyBirdNet.Tests.Sources.Feeds.Fixture;

namespace BusyBirdNet.Tests.Sources.Feeds;

public class UntidyXmlTests
{
    [Theory]
    [InlineData("Tits & finches &c", "Tits & finches &c")]
    [InlineData("Caf&eacute;&nbsp;&hellip; &unknown;", "Café … &unknown;")]
    [InlineData("It&amp;#8217;s &amp;amp; so", "It’s & so")]
    [InlineData("It&#146;s &#55357;&#56358;&#0;", "It’s 🐦")]
    [InlineData("Half &#55357;", "Half \uFFFD")]
    [InlineData("Be\u0008ll\n   two", "Bell two")]
    [InlineData("1 < 2 and Vec&lt;T&gt;", "1 < 2 and Vec<T>")]
    [InlineData("Vec<T> bare", "Vec<T> bare")]
    [InlineData("<![CDATA[<em>Parus</em> &amp; co]]>", "Parus & co")]
    [InlineData("A <b>bold</b> one", "A bold one")]
    public void A_title_is_plain_text(string written, string expected) =>
        Assert.Equal(expected, One(Rss($"<title>{written}</title>")).Own("title"));

    [Fact]
    public void An_atom_title_declared_as_text_is_taken_literally() =>
        Assert.Equal("<b>&amp;</b>", One(Atom("<title type='text'>&lt;b>&amp;amp;&lt;/b></title>")).Own("title"));

    [Theory]
    [InlineData("\n\n  <?xml version='1.0'?>", "")]
    [InlineData("\uFEFF\uFEFF", "\0\0")]
    [InlineData(
        "<br /><b>Warning</b>: it's late in <b>feed.php</b><?xml version='1.0'?>",
        "<script>ads()</script><item><title>No</title></item>"
    )]
    [InlineData("<!-- <rss> --><!DOCTYPE rss PUBLIC 'a' 'b'><?xml-stylesheet href='s.xsl'?>", "<!-- cached")]
    public void Junk_around_the_document_is_passed_over(string before, string after) =>
        Assert.Equal("Wren", One(before + Rss("<title>Wren</title>") + after).Own("title"));

    [Theory]
    [InlineData(
        "<rss xmlns='http://backend.userland.com/rss2'><channel><item><title>Wren</title><dc:creator>Ann</dc:creator></item></channel></rss>"
    )]
    [InlineData(
        "<RSS xmlns='http://www.w3.org/2005/Atom'><Channel><Item><TITLE>Wren</title><Author>Ann</Author></Item></Channel></RSS>"
    )]
    [InlineData(
        "<feed xmlns='urn:wrong'><entry><media:title>No</media:title><title>Wren</title><author><name>Ann</name></author></entry></feed>"
    )]
    [InlineData(
        "<a:feed xmlns:a='http://purl.org/atom/ns#'><a:author><a:name>Ann</a:name></a:author><a:entry><a:title>Wren</a:title></a:entry></a:feed>"
    )]
    [InlineData(
        "<rss><channel/><item><title>Wren</title><creator xmlns='https://purl.org/dc/elements/1.1'>Ann</creator></item></rss>"
    )]
    public void Namespaces_and_case_may_be_wrong(string feed)
    {
        var status = One(feed);

        Assert.Equal(("Wren", "Ann"), (status.Own("title"), status.Field("user").Text("name")));
    }

    [Theory]
    [InlineData("<description><p>a<br>b &amp; <i>c</description>", "<p>a<br>b &amp; <i>c</i></p>")]
    [InlineData("<description><p>a</b></p>", "<p>a</p>")]
    [InlineData("<description>&lt;p>a<![CDATA[</p>]]></descripton>", "<p>a</p>")]
    [InlineData("<description><![CDATA[<p>a</p></description>", "<p>a</p>")]
    [InlineData(
        "<enclosure url=\"/a.mp3 type=audio/mpeg><description><p title='1>0'>a</p></description>",
        "<p title=\"1&gt;0\">a</p>"
    )]
    public void Broken_markup_costs_no_other_field_or_item(string body, string html)
    {
        var statuses = Read(Rss(body + "<title>Wren</title><link>/wren</link>", "<title>Jay</title>"));

        Assert.Equal(["Wren", "Jay"], statuses.Select(status => status.Own("title")));
        Assert.Equal(
            (html, "https://birds.example/wren"),
            (statuses[0].Own("html"), statuses[0].Own("status_permalink"))
        );
    }

    [Fact]
    public void An_item_without_its_end_tag_ends_at_the_next() =>
        Assert.Equal(
            ["a", "b"],
            Read("<rss><channel><item><title>a</title><item><title>b</title></channel></rss>")
                .Select(status => status.Own("title"))
        );

    [Fact]
    public void A_plain_description_keeps_its_lines_and_has_no_html()
    {
        var status = One(Rss("<description>\n  a &lt; b\n  List&lt;T&gt;\n</description>"));

        Assert.Equal(("a < b\nList<T>", null), (status.Text("text"), status.Own("html")));
    }

    [Fact]
    public void Wherever_a_document_is_cut_no_item_is_half_read()
    {
        var feed = Rss(
            "<title>a</title><description><![CDATA[<p>one</p>]]></description>",
            "<guid>b</guid><description><![CDATA[<p>two</p>]]></description><title>b</title>"
        );
        var whole = Read(feed).Select(status => status.GetRawText()).ToList();

        Assert.All(Enumerable.Range(0, feed.Length), length =>
        {
            var cut = feed[..length];
            var completeItems = cut.Split("</item>").Length - 1;
            Assert.Equal(whole.Take(completeItems), Salvage(cut).Select(status => status.GetRawText()));
        });
    }

    [Fact]
    public void Internal_entities_are_read_and_external_ones_are_not()
    {
        using var folder = new ScratchFolder();
        File.WriteAllText(folder.File("private"), "private");
        var secret = new Uri(folder.File("private"));
        var doctype = $"<!DOCTYPE rss [<!ENTITY a 'W&#114;'><!ENTITY b \"&a;en\"><!ENTITY c SYSTEM '{secret}'>]>";

        Assert.Equal("Wren", One(doctype + Rss("<title>&b;&c;</title>")).Own("title"));
    }

    [Fact]
    public void Entities_cannot_multiply()
    {
        static string Entity(int n) => $"<!ENTITY e{n} '{string.Concat(Enumerable.Repeat($"&e{n - 1};", 10))}'>";
        var levels = string.Concat(Enumerable.Range(1, 30).Select(Entity));
        var body = "&e30;" + string.Concat(Enumerable.Repeat("&e3;", 100_000));

        var status = One($"<!DOCTYPE rss [<!ENTITY e0 'ha'>{levels}]>" + Rss($"<description>{body}</description>"));

        Assert.InRange(status.Text("text")!.Length, 1, 1_000_000);
    }

    [Theory]
    [InlineData("<div>")]
    [InlineData("<!--")]
    [InlineData("<![CDATA[")]
    [InlineData("<a b=\"")]
    [InlineData("<!X '")]
    [InlineData("<?")]
    [InlineData("</x>")]
    public void Endless_openings_cost_no_other_item(string opening)
    {
        var endless = string.Concat(Enumerable.Repeat(opening, 50_000));
        var feed = Rss($"<title>Wren</title><description>{endless}</description>", "<title>Jay</title>");
        Assert.Equal(["Wren", "Jay"], Read(feed).Select(status => status.Own("title")));
    }

    [Fact]
    public void Any_damage_gives_distinct_statuses_or_no_feed()
    {
        var feed =
            "<!DOCTYPE rss [<!ENTITY e 'x'>]>"
            + Rss(
                "<title>a &e; &#65;</title><pubDate>3 mars 2020 10:00 +01:00</pubDate><enclosure url='/a.mp3' length=\"1\"/><!-- c -->",
                "<link>//b.example/</link><content type='xhtml' xml:base='/x'><div><br/><![CDATA[d]]></div></content>"
            );
        const string Letters = "<>/&;'\"=![]-: 9#";
        var change = Gen.Select(Gen.Int[0, feed.Length - 1], Gen.Int[0, Letters.Length - 1]);

        void AssertDistinctAfter((int Position, int Letter)[] changes)
        {
            var text = feed.ToCharArray();
            foreach (var (position, letter) in changes)
            {
                text[position] = Letters[letter];
            }

            Assert.Distinct(Salvage(new string(text)).Select(status => status.Text("id")));
        }

        change.Array[1, 8].Sample(AssertDistinctAfter, iter: 3000);
    }

    private static IReadOnlyList<JsonElement> Salvage(string feed)
    {
        try
        {
            return TryRead(feed) ?? [];
        }
        catch (RefusedException refusal) when (refusal.Message.Contains("cut off"))
        {
            return [];
        }
    }
}
