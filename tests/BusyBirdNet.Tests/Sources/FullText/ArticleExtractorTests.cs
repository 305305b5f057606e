using BusyBirdNet.Core.Html;
using BusyBirdNet.Sources;
using BusyBirdNet.Sources.Articles;
using BusyBirdNet.Tests.Support;
using static BusyBirdNet.Tests.Sources.FullText.ArticlePages;

namespace BusyBirdNet.Tests.Sources.FullText;

public sealed class ArticleExtractorTests
{
    private static readonly ArticleHints Hints = new(new Uri("https://harbour.example/news/terns"), Title);

    [Theory]
    [InlineData("""<div class="share-bar"><p>Tell your friends about this LEFTOVER, please.</p></div>""")]
    [InlineData("""<aside><p>A LEFTOVER in a box beside the text.</p></aside>""")]
    [InlineData("""<p>Read more: <a href="/b">The LEFTOVER</a></p>""")]
    [InlineData("""<p>Hlavní zpráva: <a href="/b">A LEFTOVER with a long title of its own</a></p>""")]
    [InlineData(
        """<ul><li><a href="/b">One LEFTOVER</a><li><a href="https://www.harbour.example/c">Another</a></ul>"""
    )]
    [InlineData("""<p>Sign up for the LEFTOVER newsletter.</p>""")]
    [InlineData("""<p style="display: none">A LEFTOVER that nobody sees.</p>""")]
    [InlineData("""<div class="video-player"><div>LEFTOVER 0:00</div></div>""")]
    [InlineData("""<p><a href="#LEFTOVER">¶</a></p>""")]
    [InlineData("""<iframe src="https://ads.example/LEFTOVER"></iframe>""")]
    public void What_a_site_puts_into_the_text_is_left_out(string leftover)
    {
        var article = Extract(Page(Paragraphs("terns", 2) + leftover + Paragraphs("gulls", 2)));

        Assert.Equal(Paragraphs("terns", 2) + Paragraphs("gulls", 2), article.Html);
    }

    [Theory]
    [InlineData("""<figure><img src="/a.jpg"><figcaption>KEPT</figcaption></figure>""", "harbour.example/a.jpg")]
    [InlineData("""<pre><code><span class="comment">// KEPT</span> a &lt; b</code></pre>""", "a &lt; b")]
    [InlineData("""<table><tr><td><a href="/b">KEPT</a></td><td>12</td></tr></table>""", "<td>12</td>")]
    [InlineData("""<ul><li><a href="https://owls.example/">KEPT</a></ul>""", "owls.example")]
    [InlineData("""<p>Category 5 storms are KEPT away by the wall.</p>""", "Category 5")]
    [InlineData("""<h2 id="sharing-and-comments">KEPT</h2>""", "<h2>")]
    [InlineData("""<p>As <span class="author">KEPT</span> wrote last year, it was so.</p>""", "wrote")]
    [InlineData("""<div class="social"><blockquote class="twitter-tweet"><p>KEPT</p></blockquote></div>""", "<blockq")]
    [InlineData("""<p class="menu"><math><msup><mi>KEPT</mi><mn>3</mn></msup></math></p>""", "<msup>")]
    public void What_an_author_puts_into_the_text_stays(string part, string markup)
    {
        var article = Extract(Page(Paragraphs("terns", 2) + part + Paragraphs("gulls", 2)));

        Assert.Contains("KEPT", article.Text);
        Assert.Contains(markup, article.Html);
    }

    [Fact]
    public void A_text_in_parts_is_joined_and_longer_comments_are_not_taken_for_it()
    {
        string Part(string word) => $"""<div class="row"><div class="part">{Paragraphs(word, 2)}</div></div>""";
        var parts = Part("terns") + """<div class="ad">Advertisement</div>""" + Part("gulls") + Part("shags");

        var article = Extract(Page(parts, after: $"""<div id="comments">{Paragraphs("readers", 30)}</div>"""));

        Assert.Equal(Paragraphs("terns", 2) + Paragraphs("gulls", 2) + Paragraphs("shags", 2), article.Html);
    }

    [Fact]
    public void A_text_of_line_breaks_in_a_table_is_read_in_any_script()
    {
        const string Line = "今朝、港の防波堤でアジサシの群れが確認され、監視員が数を数えました。";
        var page = $"""<table><tr><td><a href="/">ホーム</a></td><td>一、{Line}<br><br>二、{Line}</td></tr></table>""";

        Assert.Equal($"一、{Line}\n\n二、{Line}", Extract(page).Text);
    }

    [Fact]
    public void A_page_that_a_script_draws_gives_the_text_that_it_declares()
    {
        const string Declared = """{"@graph":[{"articleBody":"One <tern>.\nTwo terns."}]}""";

        var article = Extract($"""<script type="application/ld+json">{Declared}</script><div id="app"></div>""");

        Assert.Equal("<p>One &lt;tern&gt;.</p><p>Two terns.</p>", article.Html);
    }

    [Fact]
    public void Selectors_keep_and_remove_just_what_they_name()
    {
        var page = Page($"{Paragraphs("terns", 3)}<aside>A box<b>!</b></aside>");

        Assert.Equal("A box", Extract(page, Hints with { Keep = "aside, aside *", Remove = "b" }).Text);
        Assert.DoesNotContain("terns 2", Extract(page, Hints with { Remove = ".text p:nth-child(2)" }).Text);
        Assert.Contains("matches nothing", RefusalOf(page, Hints with { Keep = ".gone" }));
    }

    [Theory]
    [InlineData("<div>Subscribe to continue reading.</div>", "")]
    [InlineData("<div>Cet article est réservé aux abonnés.</div>", "")]
    [InlineData("", """<script type="application/ld+json">{"isAccessibleForFree":"False"}</script>""")]
    public void A_wall_after_a_teaser_is_a_paywall_and_after_a_whole_article_is_not(string wall, string head)
    {
        Assert.Contains("paywall", RefusalOf(Page(Paragraphs("terns", 2), wall, head), Hints));
        Assert.Contains("terns 20", Extract(Page(Paragraphs("terns", 20), wall, head)).Text);
    }

    [Fact]
    public void A_consent_page_is_no_article_unless_the_item_is_about_cookies()
    {
        var page = $"<h1>Before you go on</h1><div>{Paragraphs("cookies", 3)}</div><button>Accept</button>";

        Assert.Contains("consent page", RefusalOf(page, Hints));
        Assert.Contains("cookies 3", Extract(page, Hints with { Title = "Baking cookies" }).Text);
    }

    [Fact]
    public void Any_markup_gives_an_article_or_a_reason()
    {
        foreach (var (round, soup) in TagSoup.Generate(300).Index())
        {
            var page = round % 2 == 0 ? soup : Page(Paragraph("terns") + soup);

            var error = Record.Exception(() => Extract(page));

            Assert.True(error is null or SourceException, $"{error} for {page}");
        }
    }

    private static Article Extract(string html, ArticleHints? hints = null) =>
        SafeHtml.Read(new ArticleExtractor(WebPage.Parse(html), hints ?? Hints).Extract(), Hints.Address);

    private static string RefusalOf(string html, ArticleHints hints) =>
        Assert.Throws<SourceException>(() => Extract(html, hints)).Message;
}
