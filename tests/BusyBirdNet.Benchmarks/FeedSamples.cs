using System.Globalization;
using System.Net;
using System.Text;

namespace BusyBirdNet.Benchmarks;

/// <summary>
/// Made-up blogs' feeds, the same in every run: RSS for even numbers and Atom for odd, with bodies of 1 to 3 KB.
/// </summary>
internal static class FeedSamples
{
    public const int ItemsPerFeed = 20;

    private static readonly DateTimeOffset Latest = new(2025, 6, 1, 12, 0, 0, TimeSpan.Zero);

    public static byte[] Feed(int number)
    {
        var random = new Random(number);
        var site = $"https://site{number}.example";
        var title = Words(random, 3);
        var items = Enumerable.Range(0, ItemsPerFeed).Select(place => NewItem(random, site, place));
        var xml = number % 2 == 0 ? Rss(site, title, items) : Atom(site, title, items);
        return Encoding.UTF8.GetBytes(xml);
    }

    private static Item NewItem(Random random, string site, int place) =>
        new(
            Title: Words(random, random.Next(4, 10)),
            Link: $"{site}/2025/{Word(random)}-{place}/",
            Date: Latest.AddDays(-place).AddSeconds(-random.Next(80_000)),
            Author: Words(random, 2),
            Tag: Word(random),
            Summary: Words(random, 25),
            Body: Body(random, site)
        );

    private static string Rss(string site, string title, IEnumerable<Item> items) =>
        $"""
            <?xml version="1.0" encoding="UTF-8"?>
            <rss version="2.0" xmlns:content="http://purl.org/rss/1.0/modules/content/" xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:atom="http://www.w3.org/2005/Atom">
            <channel>
            <title>{title}</title>
            <atom:link href="{site}/feed/" rel="self" type="application/rss+xml"/>
            <link>{site}/</link>
            <description>{title}</description>
            <language>en-GB</language>
            {string.Concat(items.Select(RssItem))}</channel>
            </rss>
            """;

    private static string RssItem(Item item) =>
        $"""
            <item>
              <title>{item.Title}</title>
              <link>{item.Link}</link>
              <guid isPermaLink="false">{item.Link}?p=1</guid>
              <pubDate>{item.Date.ToString("ddd, dd MMM yyyy HH:mm:ss +0000", CultureInfo.InvariantCulture)}</pubDate>
              <dc:creator><![CDATA[{item.Author}]]></dc:creator>
              <category><![CDATA[{item.Tag}]]></category>
              <description><![CDATA[{item.Summary} [&#8230;]]]></description>
              <content:encoded><![CDATA[{item.Body}]]></content:encoded>
            </item>

            """;

    private static string Atom(string site, string title, IEnumerable<Item> items) =>
        $"""
            <?xml version="1.0" encoding="UTF-8"?>
            <feed xmlns="http://www.w3.org/2005/Atom" xml:lang="en">
            <title>{title}</title>
            <id>{site}/</id>
            <updated>2025-06-01T12:00:00Z</updated>
            <link href="{site}/"/>
            <link href="{site}/atom.xml" rel="self"/>
            {string.Concat(items.Select(AtomEntry))}</feed>
            """;

    private static string AtomEntry(Item item) =>
        $"""
            <entry>
              <title>{item.Title}</title>
              <link href="{item.Link}" rel="alternate" type="text/html"/>
              <id>{item.Link}</id>
              <updated>{item.Date.ToString("s", CultureInfo.InvariantCulture)}Z</updated>
              <author><name>{item.Author}</name></author>
              <category term="{item.Tag}"/>
              <summary>{item.Summary}</summary>
              <content type="html">{WebUtility.HtmlEncode(item.Body)}</content>
            </entry>

            """;

    private static string Body(Random random, string site)
    {
        var body = new StringBuilder();
        var length = random.Next(900, 2700);
        while (body.Length < length)
        {
            body.Append(Block(random, site)).Append('\n');
        }

        return body.ToString();
    }

    private static string Block(Random random, string site) =>
        random.Next(10) switch
        {
            0 => Figure(random, site),
            1 => BulletList(random),
            2 => $"<h2 id=\"{Word(random)}\">{Words(random, 4)}</h2>",
            3 => $"<blockquote><p>“{Words(random, 20)}” &amp; {Words(random, 5)}.</p></blockquote>",
            4 or 5 or 6 => $"<p>{Words(random, 18)} {Link(random)}, {Words(random, 20)}.</p>",
            _ => $"<p>{Words(random, 14)}&#8217;s <em>{Words(random, 2)}</em> {Words(random, 24)}.</p>",
        };

    private static string Figure(Random random, string site)
    {
        var source = $"{site}/media/{Word(random)}.jpg";
        var image = $"<img src=\"{source}\" alt=\"{Words(random, 4)}\" width=\"800\" height=\"600\" />";
        return $"<figure class=\"wide\">{image}<figcaption>{Words(random, 6)}</figcaption></figure>";
    }

    private static string BulletList(Random random) =>
        $"<ul>\n<li>{Words(random, 6)}</li>\n"
        + $"<li>{Link(random)}</li>\n"
        + $"<li>{Words(random, 8)} <code>{Word(random)}</code></li>\n</ul>";

    private static string Link(Random random)
    {
        var isRelative = random.Next(3) == 0;
        var origin = isRelative ? "" : $"https://site{random.Next(5000)}.example";
        return $"<a href=\"{origin}/{Word(random)}/{random.Next(9999)}\">{Words(random, 3)}</a>";
    }

    private static string Words(Random random, int count) =>
        string.Join(' ', Enumerable.Range(0, count).Select(_ => Word(random)));

    private static string Word(Random random) => Samples.Word(Samples.RandomRank(random));

    private sealed record Item(
        string Title,
        string Link,
        DateTimeOffset Date,
        string Author,
        string Tag,
        string Summary,
        string Body
    );
}
