using System.Text;
using AngleSharp.Html.Parser;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Html;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources;
using BusyBirdNet.Sources.Feeds;
using BusyBirdNet.Sources.Parsing;
using BusyBirdNet.Tests.Sources.Feeds;

namespace BusyBirdNet.Tests.Mutation;

/// <summary>Documents, given straight to their readers, so that no address in them is ever contacted.</summary>
public class FileMutationTests
{
    private static readonly Uri Page = new("https://a.example/posts/1");

    [Fact]
    public Task Feeds() => new Trial(400, DocumentSamples.Feeds) { CorpusFolders = ["feeds-*"] }.RunAsync(ShowAsync);

    [Fact]
    public Task Twtxt_files_and_registry_lines() =>
        new Trial(400, DocumentSamples.Twtxt, DocumentSamples.Registry).RunAsync(ShowAsync);

    [Fact]
    public Task Statuses() =>
        new Trial(
            600,
            DocumentSamples.Status,
            DocumentSamples.Article,
            $"{DocumentSamples.Article}\n{{\"retweeted_status\":{DocumentSamples.Status},\"id\":3}}"
        ).RunAsync(ShowAsync);

    [Fact]
    public Task Saved_replies() =>
        new Trial(
            600,
            ReplySamples.Mastodon,
            ReplySamples.Bluesky,
            ReplySamples.Twitter,
            ReplySamples.TwitterArchive,
            ReplySamples.GnuSocial,
            ReplySamples.TwitterXml,
            ReplySamples.AppNet,
            ReplySamples.Pnut,
            ReplySamples.TenCenturies
        )
        {
            CorpusFolders = ["mastodon-*", "bluesky-*", "twitter-*", "gnusocial-*", "appnet-*", "pnut-*"],
        }.RunAsync(ShowAsync);

    [Fact]
    public Task Opml() =>
        new Trial(300, DocumentSamples.Opml) { CorpusFolders = ["opml-*"] }.RunAsync(bytes =>
            Task.FromResult(
                Open(bytes)
                    .Outlines()
                    .Select(outline => (outline.Title, outline.ToSettings().Identity()))
                    .ToList()
                    .Count > 0
            )
        );

    [Fact]
    public Task Pages_with_feed_links() =>
        new Trial(
            200,
            """<html><base href="https://b.example/"><link rel="alternate feed" type="application/rss+xml; a=b" href="rss"><link rel=alternate type=text/xml href=//c.example/feed>"""
        ).RunAsync(page => FeedLinks.Find(page, Page).Count > 0);

    [Fact]
    public Task Charsets_and_their_names() =>
        new Trial(
            300,
            "windows-1251",
            "cp932",
            "\"Shift_JIS\"",
            "latin1",
            "euc-kr",
            "gb2312",
            "x-mac-cyrillic"
        ).RunAsync(name =>
        {
            byte[] legacy = [.. Encoding.UTF8.GetBytes($"<?xml encoding=\"{name}\"?>"), 0xB0, 0xC1, 0xC4, 0xB9];
            Assert.NotEmpty(Charsets.Decode(legacy, name));
            try
            {
                Assert.NotEqual(0, TextBytes.ToUtf8(legacy, "The file", name).Length);
            }
            catch (RefusedException refusal)
            {
                Assert.Matches("^The (charset|file) ", refusal.Message);
            }

            return true;
        });

    [Fact]
    public Task Html_comes_out_inert_and_settled() =>
        new Trial(300, DocumentSamples.Html, DocumentSamples.UntidyHtml).RunAsync(html =>
        {
            var article = SafeHtml.Read(html, Page);
            using var page = new HtmlParser().ParseDocument(
                $"<!doctype html><ul><li><div>{article.Html}</div><i></i></li></ul>"
            );

            Assert.Equal(article.Html, SafeHtml.Clean(article.Html, null));
            Assert.NotNull(
                page.QuerySelector("body > ul:only-child > li:only-child > div:first-child + i:last-child:empty")
            );
            Assert.All(page.Body!.QuerySelectorAll("*"), element =>
            {
                Assert.Contains(element.LocalName, (IEnumerable<string>)AllowList.Tags);
                Assert.DoesNotContain(element.Attributes, attribute =>
                    attribute.Name is ['o', 'n', ..] or "style" or "class" or "id"
                );
                Assert.All(
                    element.Attributes.Where(attribute => attribute.Name is "href" or "src" or "poster"),
                    address => Assert.Matches("^(?i:https?://|mailto:)", address.Value)
                );
            });
            Assert.All(article.Anchors, anchor => Assert.InRange(anchor.End, anchor.Start + 1, article.Text.Length));
            return article.Text.Length > 0;
        });

    private static SavedFile Open(byte[] bytes) =>
        new(bytes, new FileHints(), new Limits(), new OutboundSettings(), Fixture.Now);

    private static Task<bool> ShowAsync(byte[] bytes) => Task.FromResult(Open(bytes).Statuses().ShowAll());
}
