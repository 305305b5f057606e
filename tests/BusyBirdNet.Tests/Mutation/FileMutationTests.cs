using System.Text;
using AngleSharp.Dom;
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
    public Task Statuses()
    {
        var withRepost = $"{DocumentSamples.Article}\n{{\"retweeted_status\":{DocumentSamples.Status},\"id\":3}}";
        return new Trial(600, DocumentSamples.Status, DocumentSamples.Article, withRepost).RunAsync(ShowAsync);
    }

    [Fact]
    public Task Saved_replies()
    {
        string[] replies =
        [
            ReplySamples.Mastodon,
            ReplySamples.Bluesky,
            ReplySamples.Twitter,
            ReplySamples.TwitterArchive,
            ReplySamples.GnuSocial,
            ReplySamples.TwitterXml,
            ReplySamples.AppNet,
            ReplySamples.Pnut,
            ReplySamples.TenCenturies,
        ];
        var trial = new Trial(600, replies)
        {
            CorpusFolders = ["mastodon-*", "bluesky-*", "twitter-*", "gnusocial-*", "appnet-*", "pnut-*"],
        };

        return trial.RunAsync(ShowAsync);
    }

    [Fact]
    public Task Opml()
    {
        var trial = new Trial(300, DocumentSamples.Opml) { CorpusFolders = ["opml-*"] };

        return trial.RunAsync(bytes =>
        {
            var outlines = Open(bytes).Outlines();
            var sources = outlines.Select(outline => (outline.Title, outline.ToSettings().Identity())).ToList();
            return Task.FromResult(sources.Count > 0);
        });
    }

    [Fact]
    public Task Pages_with_feed_links()
    {
        const string Sample =
            """<html><base href="https://b.example/"><link rel="alternate feed" type="application/rss+xml; a=b" href="rss"><link rel=alternate type=text/xml href=//c.example/feed>""";

        return new Trial(200, Sample).RunAsync(page => FeedLinks.Find(page, Page).Count > 0);
    }

    [Fact]
    public Task Charsets_and_their_names()
    {
        string[] names = ["windows-1251", "cp932", "\"Shift_JIS\"", "latin1", "euc-kr", "gb2312", "x-mac-cyrillic"];

        return new Trial(300, names).RunAsync(name =>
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
    }

    [Fact]
    public Task Html_comes_out_inert_and_settled() =>
        new Trial(300, DocumentSamples.Html, DocumentSamples.UntidyHtml).RunAsync(CheckHtml);

    private static bool CheckHtml(string html)
    {
        var article = SafeHtml.Read(html, Page);
        using var page = new HtmlParser().ParseDocument(
            $"<!doctype html><ul><li><div>{article.Html}</div><i></i></li></ul>"
        );

        Assert.Equal(article.Html, SafeHtml.Clean(article.Html, null));
        Assert.NotNull(
            page.QuerySelector("body > ul:only-child > li:only-child > div:first-child + i:last-child:empty")
        );
        Assert.All(page.Body!.QuerySelectorAll("*"), AssertInert);
        Assert.All(article.Anchors, anchor => Assert.InRange(anchor.End, anchor.Start + 1, article.Text.Length));
        return article.Text.Length > 0;
    }

    private static void AssertInert(IElement element)
    {
        static bool IsForbidden(string name) =>
            name.StartsWith("on", StringComparison.Ordinal) || name is "style" or "class" or "id";

        Assert.Contains(element.LocalName, (IEnumerable<string>)AllowList.Tags);
        Assert.DoesNotContain(element.Attributes, attribute => IsForbidden(attribute.Name));
        var addresses = element.Attributes.Where(attribute => attribute.Name is "href" or "src" or "poster");
        Assert.All(addresses, address => Assert.Matches("^(?i:https?://|mailto:)", address.Value));
    }

    private static SavedFile Open(byte[] bytes) =>
        new(bytes, new FileHints(), new Limits(), new OutboundSettings(), Fixture.Now);

    private static Task<bool> ShowAsync(byte[] bytes) => Task.FromResult(Open(bytes).Statuses().ShowAll());
}
