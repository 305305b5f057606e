namespace BusyBirdNet.Tests.Mutation;

/// <summary>Small documents that use most of what their readers know.</summary>
internal static class DocumentSamples
{
    public const string Html = """
        <h2 id=a>Tides &amp; owls</h2><p lang=en>See <a href="https://a.example/x?y=1">this <b>one</b></a>, <a href="mailto:me@a.example">me</a> and #<a href="/t">birds</a>.<br></p>
        <figure><img src="https://a.example/a.png" srcset="/a.png 1x, /b.png 2x" width="640" height="480" alt="Jay"><figcaption>鳥</figcaption></figure><ul><li>a</li><li><code>b</code></li></ul><pre>
         c</pre>
        """;

    public const string UntidyHtml = """
        <table><tr><td colspan=2><i>a<p>b</i></table><ruby>鳥<rt>とり</ruby><video poster=/p.png><source src=/v.mp4 type=video/mp4></video><iframe src="https://v.example/1" title=Film></iframe>
        <dl><dt>a<dd>b</dl><noscript><img data-src=/l.png class=emoji alt=☺></noscript><svg><a>x</a></svg><script>x()</script><form><button onclick=x()>Go
        """;

    public const string Twtxt =
        "# nick = wren\n# url = https://wren.example/twtxt.txt\n# avatar = https://wren.example/a.png\n# prev = abcdefg old.txt\n"
        + "2026-01-02T03:04:05+09:00\tHello @<jay https://jay.example/twtxt.txt> #birds #<owls https://a.example/owls> 😀\n"
        + "2026-01-03T03:04Z\t(#abcdefg) [a link](https://a.example/x) ![a jay](https://a.example/j.png)\u2028more https://a.example/y.\n";

    public const string Registry =
        "wren\thttps://wren.example/twtxt.txt\t2026-01-02T03:04:05Z\tHello #birds\n@<jay https://jay.example/twtxt.txt>\t2026-01-03T03:04:05.123Z\t@<wren https://wren.example/twtxt.txt> hi\n";

    public const string Opml = """
        <?xml version="1.0" encoding="UTF-8"?><opml version="2.0" xmlns:busybird="urn:busybirdnet:opml"><body><outline text="Birds &amp; bees">
        <outline type="rss" text="A "good" <b>one</b>" xmlUrl="https://a.example/feed?a=1&copy=2" htmlUrl="https://a.example/"/></outline><!-- c -->
        <outline type="link" text="Wren" url="https://m.example/" busybird:type="mastodon" busybird:stream="user" busybird:user="wren" busybird:every="15m" busybird:level="2"/>
        <outline xmlUrl='feed://u:p@b.example/rss'></body></opml>
        """;

    public const string Status = """
        {"id":"s1","created_at":"Sat Feb 02 17:38:12 +0900 2013","text":"Tide 😀 #birds @jay https://t.example/1 https://t.example/2","lang":"en","possibly_sensitive":true,
        "user":{"id":1,"screen_name":"wren","name":"Wren :owl:","profile_image_url":"https://a.example/w.png"},"in_reply_to_status_id":"s0","in_reply_to_screen_name":"jay",
        "entities":{"hashtags":[{"text":"birds","indices":[7,13]}],"user_mentions":[{"screen_name":"jay","id":2,"indices":[14,18]}],
        "urls":[{"url":"https://t.example/1","expanded_url":"https://www.a.example/tide?utm_source=x","display_url":"a.example","indices":[19,38]}],"media":[{"media_url":"https://a.example/m.png","url":"https://t.example/2","indices":[39,58]}]},
        "extended_entities":{"media":[{"media_url":"https://a.example/m.png","ext_alt_text":"A jay","video_info":{"variants":[{"content_type":"video/mp4","bitrate":9,"url":"https://a.example/v.mp4"}]}}]},
        "place":{"full_name":"Quay"},"coordinates":{"coordinates":[139.7,35.6]},"quoted_status":{"id":2,"created_at":"2013-02-01T00:00:00Z","text":"Owls","user":{"name":"Jay"}},"busybird":{"level":2,"pin":"red"}}
        """;

    public const string Article = """
        {"id":7,"created_at":1700000000,"text":"Tide\n\nHigh :owl: https://a.example/x","busybird":{"title":"Tide","html":"<p>High :owl: <img src=\"/a.png\"></p>","warning":"Wet","tags":["sea"],
        "acked_at":"2024-01-01 10:00","starred":true,"visibility":"public","status_permalink":"https://a.example/tide","user_permalink":"https://a.example/","reply_permalink":"https://a.example/r",
        "source":{"id":"a","name":"A","type":"feed","url":"https://a.example/"},"original":{"id":"x","subject":"abc"},"emojis":[{"shortcode":"owl","url":"https://a.example/o.png"}],
        "attachments":[{"url":"https://a.example/a.mp3","type":"audio/mpeg","size":10,"duration":61,"poster":"https://a.example/p.png"}],
        "poll":{"voters":3,"options":[{"title":"Yes","votes":2}]},"card":{"url":"https://a.example/c","title":"C","image":"https://a.example/c.png"}}}
        """;

    public static string[] Feeds { get; } =
    [
        $"""
            <?xml version="1.0" encoding="windows-1251"?><!DOCTYPE rss [<!ENTITY own "Birds">]><rss version="2.0" xmlns:media="http://search.yahoo.com/mrss/" xmlns:a="http://www.w3.org/2005/Atom"><channel>
            <title>&own; &#233;</title><link>https://a.example/</link><language>en_GB</language><image><url>/i.png</url></image><a:link rel="self" href="https://a.example/rss"/>
            <item><guid isPermaLink="false">1</guid><title>Tide &lt;b&gt;high&lt;/b&gt;</title><link>https://a.example/1</link><pubDate>Sat, 02 Feb 2013 17:38:12 JST</pubDate><author>w@a.example (Wren)</author>
            <category>sea</category><description><![CDATA[{Html}]]></description><enclosure url="/a.mp3" length="12" type="audio/mpeg"/><itunes:duration>1:02:03</itunes:duration></item>
            <item><title>Owls</title><description>a <p>b<br> &nbsp;</description><media:group><media:content url="https://a.example/v" medium="video" width="3"/><media:thumbnail url="/t.png"/></media:group></item></channel></rss>
            """,
        """
            <feed xmlns="http://www.w3.org/2005/Atom" xml:base="https://a.example/b/" xml:lang="ja"><title type="text">鳥</title><link href="/"/><link rel="next" href="?p=2"/><author><name>Wren</name><uri>me</uri></author>
            <entry><id>tag:a,1</id><title type="html">a &amp;amp; b</title><link rel="alternate" href="1"/><link rel="enclosure" href="a.ogg"/><updated>2026-01-02T03:04:05.6+09:00</updated><category term="sea"/>
            <content type="xhtml"><h:div xmlns:h="http://www.w3.org/1999/xhtml"><h:p>a<h:br/><h:a href="x"/><![CDATA[<]]></h:p></h:div></content></entry>
            <entry><id>https://a.example/2</id><content type="text/html" mode="base64">PHA+YTwvcD4=</content></entry></feed>
            """,
        """
            <rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="http://purl.org/rss/1.0/" xmlns:dc="http://purl.org/dc/elements/1.1/"><channel><title>Птицы</title></channel>
            <item rdf:about="https://a.example/1"><title>Прилив</title><dc:date>2 марта 2024 г., 5:06 pm</dc:date><dc:creator>Wren &lt;w@a.example&gt;</dc:creator></item></rdf:RDF>
            """,
        """
            {"version":"https://jsonfeed.org/version/1.1","title":"Birds","home_page_url":"https://a.example/","feed_url":"https://a.example/f.json","next_url":"?p=2","icon":"/i.png","authors":[{"name":"Wren","url":"/me"}],
            "items":[{"id":1,"url":"https://a.example/1","title":"a &amp; b","content_html":"<p>a <a href=\"x\">b</a></p>","image":"/a.png","date_published":"2026-01-02T03:04:05Z","tags":["sea"],"language":"en",
            "attachments":[{"url":"https://a.example/a.mp3","mime_type":"audio/mpeg","size_in_bytes":12,"duration_in_seconds":3.5}]},{"id":"2","content_text":"c"}]}
            """,
    ];
}
