using System.Globalization;
using System.Net;
using System.Text;

namespace BusyBirdNet.Benchmarks;

/// <summary>Made-up blogs' feeds, the same in every run: RSS for even numbers and Atom for odd, with bodies of 1 to 3 KB.</summary>
internal static class FeedSamples
{
    public const int ItemsPerFeed = 20;

    private const int Vocabulary = 50_000;

    private static readonly DateTimeOffset Latest = new(2025, 6, 1, 12, 0, 0, TimeSpan.Zero);

    public static byte[] Feed(int number)
    {
        var random = new Random(number);
        var (site, title) = ($"https://site{number}.example", Words(random, 3));
        var items = Enumerable
            .Range(0, ItemsPerFeed)
            .Select(place => new Item(
                Words(random, random.Next(4, 10)),
                $"{site}/2025/{Word(random)}-{place}/",
                Latest.AddDays(-place).AddSeconds(-random.Next(80_000)),
                Words(random, 2),
                Word(random),
                Words(random, 25),
                Body(random, site)
            ));
        return Encoding.UTF8.GetBytes(number % 2 == 0 ? Rss(site, title, items) : Atom(site, title, items));
    }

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
        {string.Concat(items.Select(item => $"""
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

            """))}</channel>
        </rss>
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
        {string.Concat(items.Select(item => $"""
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

            """))}</feed>
        """;

    private static string Body(Random random, string site)
    {
        string Link() =>
            $"<a href=\"{(random.Next(3) == 0 ? "" : $"https://site{random.Next(5000)}.example")}/{Word(random)}/{random.Next(9999)}\">{Words(random, 3)}</a>";

        var body = new StringBuilder();
        for (var length = random.Next(900, 2700); body.Length < length; )
        {
            body.Append(
                    random.Next(10) switch
                    {
                        0 =>
                            $"<figure class=\"wide\"><img src=\"{site}/media/{Word(random)}.jpg\" alt=\"{Words(random, 4)}\" width=\"800\" height=\"600\" /><figcaption>{Words(random, 6)}</figcaption></figure>",
                        1 =>
                            $"<ul>\n<li>{Words(random, 6)}</li>\n<li>{Link()}</li>\n<li>{Words(random, 8)} <code>{Word(random)}</code></li>\n</ul>",
                        2 => $"<h2 id=\"{Word(random)}\">{Words(random, 4)}</h2>",
                        3 => $"<blockquote><p>“{Words(random, 20)}” &amp; {Words(random, 5)}.</p></blockquote>",
                        4 or 5 or 6 => $"<p>{Words(random, 18)} {Link()}, {Words(random, 20)}.</p>",
                        _ => $"<p>{Words(random, 14)}&#8217;s <em>{Words(random, 2)}</em> {Words(random, 24)}.</p>",
                    }
                )
                .Append('\n');
        }

        return body.ToString();
    }

    private static string Words(Random random, int count) =>
        string.Join(' ', Enumerable.Range(0, count).Select(_ => Word(random)));

    // As in a language, a few words are in every text and most are rare.
    private static string Word(Random random) =>
        string.Concat(
            $"{(long)Math.Pow(Vocabulary, random.NextDouble()) * 7919 % 1_000_003:x}".Select(digit =>
                "aeioukstnrlmpdgv"[digit <= '9' ? digit - '0' : digit - 'a' + 10]
            )
        );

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
