using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;
using static BusyBirdNet.Tests.Sources.Feeds.Fixture;

namespace BusyBirdNet.Tests.Sources.Feeds;

public class FeedFormatTests
{
    [Fact]
    public void A_json_feeds_title_may_hold_character_references() =>
        Assert.Equal(
            "A – Vec<T> & B",
            One("""{"title":"T","items":[{"id":"1","title":"A &#8211; Vec<T> & B"}]}""").Own("title")
        );

    [Fact]
    public void An_rss_podcast_item_fills_the_whole_status()
    {
        var status = One(
            """
            <rss version="2.0" xmlns:i="http://www.itunes.com/dtds/podcast-1.0.dtd" xmlns:c="http://purl.org/rss/1.0/modules/content/"><channel>
              <title>Birds</title><link>https://birds.example/</link><language>en_GB</language><image><url>/logo.png</url></image>
              <item>
                <title>Wren</title><link>/wren</link><guid isPermaLink="false">7</guid><pubDate>Tue, 03 Mar 2020 10:00:00 +0900</pubDate>
                <author>ann@birds.example (Ann)</author><category>song</category><category>Song</category>
                <description>Short</description><c:encoded><![CDATA[<p onclick="x()">Small</p><p>Loud</p>]]></c:encoded>
                <enclosure url="/wren.mp3" length="900"/><i:duration>1:02:03</i:duration><i:image href="/wren.jpg"/>
              </item>
            </channel></rss>
            """
        );

        AssertJson(
            """
            { "created_at": "Tue Mar 03 10:00:00 +0900 2020", "text": "Wren\n\nSmall\n\nLoud", "lang": "en-GB",
              "user": { "screen_name": "Ann", "name": "Ann", "profile_image_url": "https://birds.example/logo.png" },
              "extended_entities": { "media": [ { "type": "photo", "media_url": "https://birds.example/wren.jpg" } ] },
              "busybird": { "level": 0, "title": "Wren", "html": "<p>Small</p><p>Loud</p>", "status_permalink": "https://birds.example/wren",
                "user_permalink": "https://birds.example/", "tags": [ "song" ],
                "attachments": [ { "url": "https://birds.example/wren.mp3", "type": "audio/mpeg", "size": 900, "duration": 3723, "poster": "https://birds.example/wren.jpg" } ],
                "source": { "name": "Birds", "url": "https://birds.example/", "type": "feed" }, "original": { "id": "7" } } }
            """,
            status.Without("id")
        );
    }

    [Fact]
    public void A_json_feed_item_inherits_its_author_and_keeps_plain_text_plain()
    {
        var status = One(
            """
            { "version": "https://jsonfeed.org/version/1.1", "title": "Birds", "home_page_url": "https://birds.example/",
              "authors": [ { "name": "Ann", "url": "/ann", "avatar": "/ann.png" } ],
              "items": [ null, { "id": 12, "content_text": "a <b>b</b>", "tags": 5, "date_published": "2020-03-03T10:00:00Z",
                "attachments": [ { "url": "/a", "mime_type": "video/mp4", "title": "Flight", "duration_in_seconds": 4.6 } ] } ] }
            """
        );

        AssertJson(
            """
            { "created_at": "Tue Mar 03 10:00:00 +0000 2020", "text": "a <b>b</b>",
              "user": { "screen_name": "Ann", "name": "Ann", "profile_image_url": "https://birds.example/ann.png" },
              "busybird": { "level": 0, "user_permalink": "https://birds.example/ann",
                "attachments": [ { "url": "https://birds.example/a", "type": "video/mp4", "title": "Flight", "duration": 5 } ],
                "source": { "name": "Birds", "url": "https://birds.example/", "type": "feed" }, "original": { "id": "12" } } }
            """,
            status.Without("id")
        );
    }

    [Fact]
    public void Rdf_items_stand_beside_their_channel()
    {
        var status = One(
            """
            <r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="http://purl.org/rss/1.0/" xmlns:d="http://purl.org/dc/elements/1.1/">
              <channel><title>Birds</title><items><r:Seq><r:li r:resource="https://birds.example/1"/></r:Seq></items></channel>
              <item r:about="https://birds.example/1"><title>Wren</title><d:date>2020-03-03</d:date></item>
            </r:RDF>
            """
        );

        Assert.Equal(
            ("Birds", "https://birds.example/1", "Tue Mar 03 00:00:00 +0000 2020"),
            (status.Field("user").Text("screen_name"), status.Own("status_permalink"), status.Text("created_at"))
        );
    }

    [Theory]
    [InlineData("<content type='text'>a &lt;b>c&lt;/b></content>", null, "a <b>c</b>")]
    [InlineData("<content type='html'>a &lt;b>c&lt;/b></content>", "a <b>c</b>", "a c")]
    [InlineData(
        "<content type='xhtml'><div xmlns='http://www.w3.org/1999/xhtml'><script/>a &lt; <b>c</b></div></content>",
        "a &lt; <b>c</b>",
        "a < c"
    )]
    [InlineData(
        "<content type='xhtml'><h:div xmlns:h='http://www.w3.org/1999/xhtml'><h:b><![CDATA[<c>]]></h:b></h:div></content>",
        "<b>&lt;c&gt;</b>",
        "<c>"
    )]
    [InlineData("<content type='text/html' mode='base64'>PGI+YzwvYj4=</content>", "<b>c</b>", "c")]
    [InlineData("<content type='application/xhtml+xml' mode='escaped'>&lt;b>c&lt;/b></content>", "<b>c</b>", "c")]
    [InlineData("<content type='image/png'>AAAA</content><summary>c</summary>", null, "c")]
    public void Atom_content_is_read_by_its_type(string entry, string? html, string text)
    {
        var status = One(Atom(entry));

        Assert.Equal((html, text), (status.Own("html"), status.Text("text")));
    }

    [Fact]
    public void Xml_base_builds_up_from_the_root()
    {
        var status = One(
            """
            <feed xml:base="https://birds.example/a/"><entry xml:base="b/">
              <link rel="replies" href="no"/><link href="wren"/><content type="html" xml:base="c/">&lt;img src="d.png" alt="Wren"></content>
            </entry></feed>
            """
        );

        Assert.Equal("https://birds.example/a/b/wren", status.Own("status_permalink"));
        AssertJson(
            """[{"type":"photo","media_url":"https://birds.example/a/b/c/d.png","ext_alt_text":"Wren"}]""",
            status.Field("extended_entities").Field("media")
        );
    }

    [Theory]
    [InlineData("<enclosure url='/a.jpg'/><media:content url='/a.jpg'/><media:thumbnail url='/small.jpg'/>", "/a.jpg")]
    [InlineData(
        "<media:group><media:content url='/s' medium='image' width='9'/><media:content url='/l' medium='image' width='900'/></media:group>",
        "/l"
    )]
    [InlineData(
        "<media:group><media:content url='/v' type='application/x-shockwave-flash'/><media:thumbnail url='/t.jpg'/></media:group>",
        "/t.jpg"
    )]
    [InlineData(
        "<description>&lt;img src=/spy.gif width=1 height=1>&lt;img src=/b.png>&lt;img src=/c.png></description>",
        "/b.png"
    )]
    public void One_picture_in_several_forms_is_shown_once(string item, string path)
    {
        var status = One(Rss(item));

        Assert.Equal(
            "https://birds.example" + path,
            Assert.Single(status.Field("extended_entities").Items("media")).Text("media_url")
        );
        Assert.Empty(status.Field("busybird").Items("attachments"));
    }

    [Theory]
    [InlineData("<guid>https://birds.example/1</guid>", "https://birds.example/1")]
    [InlineData("<guid isPermaLink='false'>https://birds.example/1</guid>", null)]
    [InlineData("<link>javascript:x()</link>", null)]
    [InlineData("<atom:link rel='alternate' href='/2'/>", "https://birds.example/2")]
    [InlineData("<link>\n /3?a=1&copy=2&amp;amp;b=3 </link>", "https://birds.example/3?a=1&copy=2&b=3")]
    public void The_permalink_is_a_web_address_or_absent(string item, string? expected) =>
        Assert.Equal(expected, One(Rss("<title>t</title>" + item)).Own("status_permalink"));

    [Theory]
    [InlineData("<html><body><pre><rss><item><title>Sample</title></item></rss></pre>")]
    [InlineData("<html><body><feed></feed>")]
    [InlineData("<opml><body><outline type='rss'/></body></opml>")]
    [InlineData("<rdf:RDF><foaf:Person/></rdf:RDF>")]
    [InlineData("""[{"id":"1","text":"<rss><item><title>quoted</title></item></rss>"}]""")]
    [InlineData("2020-03-03T10:00:00Z\tAtom starts with <feed>")]
    [InlineData("""{"id":"1","text":"a status"}""")]
    public void Other_documents_are_not_feeds(string text) => Assert.Null(TryRead(text));

    [Fact]
    public void An_item_with_nothing_to_show_is_left_out() =>
        Assert.Empty(Read(Rss("<title/><link> </link><pubDate>2020-03-03</pubDate>")));

    [Fact]
    public void A_json_feed_may_follow_a_warning()
    {
        const string Feed =
            """<b>Notice</b>: late {"version":"https://jsonfeed.org/version/1","items":[{"title":"a"}]} <!-- 3 ms -->""";

        Assert.Equal("a", One(Feed).Own("title"));
    }

    [Fact]
    public void A_damaged_json_feed_is_refused_with_the_place()
    {
        const string Feed = "{\"version\":\"https://jsonfeed.org/version/1\",\n\"items\":[NaN]}";

        var refusal = Assert.Throws<RefusedException>(() => TryRead(Feed));

        Assert.Contains("not valid JSON at line 2", refusal.Message);
    }

    [Fact]
    public void A_feed_may_have_no_items() => Assert.Empty(Read(Rss()));
}
