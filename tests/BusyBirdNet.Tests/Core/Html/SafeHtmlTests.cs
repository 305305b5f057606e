using AngleSharp.Html.Parser;
using BusyBirdNet.Core.Html;
using CsCheck;

namespace BusyBirdNet.Tests.Core.Html;

public class SafeHtmlTests
{
    private const string NewTab = "target=\"_blank\" rel=\"noopener noreferrer\"";
    private static readonly Uri Page = new("https://blog.example/posts/one");

    [Theory]
    [InlineData(
        "<p onclick='x()' style='color:red' class=a id=b data-c=d dir=rtl lang=ar>a</p>",
        "<p dir=\"rtl\" lang=\"ar\">a</p>"
    )]
    [InlineData("a<script>x()</script><style>p{}</style><svg><text>t</text></svg><!-- c -->b", "ab")]
    [InlineData("<form action=/x><input name=q><button>Go</button></form>", "<div>Go</div>")]
    [InlineData("<blink>still <o:p>here</o:p></blink>", "still here")]
    [InlineData("<a href='java\nscript:x()'>a</a><a href='data:text/html,x'>b</a><a name=c>c</a>", "abc")]
    [InlineData("<a href=../two target=_top>a</a>", $"<a href=\"https://blog.example/two\" {NewTab}>a</a>")]
    [InlineData("<a href=mailto:me@blog.example>a</a>", $"<a href=\"mailto:me@blog.example\" {NewTab}>a</a>")]
    [InlineData(
        "<iframe src=//video.example/1></iframe>",
        $"<a href=\"https://video.example/1\" {NewTab}>https://video.example/1</a>"
    )]
    [InlineData("<img src=/a.png width=1 height=1><img src=/b.png style='display: none'>", "")]
    [InlineData(
        "<img src=/wait.gif data-src=/a.png><noscript><img src=/a.png></noscript>",
        "<img src=\"https://blog.example/a.png\" loading=\"lazy\">"
    )]
    [InlineData(
        "<img srcset='/w_1,h_1/a.png 100w,/w_9,h_9/a.png 900w'>",
        "<img src=\"https://blog.example/w_9,h_9/a.png\" loading=\"lazy\">"
    )]
    [InlineData("<img class=wp-smiley alt=☺ src=/smile.png>", "☺")]
    [InlineData(
        "<video autoplay><source src=/a.mp4></video>",
        "<video controls=\"\" preload=\"none\"><source src=\"https://blog.example/a.mp4\"></video>"
    )]
    [InlineData("</div></li><li>a<dd>b", "<div>a<div>b</div></div>")]
    [InlineData("<ruby>鳥<rt>とり</rt></ruby><b>open", "<ruby>鳥<rt>とり</rt></ruby><b>open</b>")]
    [InlineData("<xmp><b>&</xmp>", "<pre>&lt;b&gt;&amp;</pre>")]
    [InlineData("<pre>\n\n a</pre>", "<pre>\n\n a</pre>")]
    public void Only_what_an_article_needs_is_kept(string html, string expected) =>
        Assert.Equal(expected, SafeHtml.Clean(html, Page));

    [Fact]
    public void Relative_addresses_are_dropped_without_a_base() =>
        Assert.Equal("a", SafeHtml.Clean("<a href=/x>a</a><img src=/y.png>", null));

    [Fact]
    public void Text_follows_the_blocks_and_pictures_leave_out_icons()
    {
        var article = SafeHtml.Read(
            "<h1>A &amp;\n B</h1><p>c<br>d</p><ul><li>e<li>f</ul><pre>g\n  h</pre><img src=i.png width=16><img src=j.png alt=Jay>",
            Page
        );

        Assert.Equal("A & B\n\nc\nd\n\ne\nf\n\ng\n  h", article.Text);
        Assert.Equal([new Picture("https://blog.example/posts/j.png", "Jay")], article.Pictures);
    }

    [Theory]
    [InlineData("<div>")]
    [InlineData("<b>")]
    [InlineData("<table><tr><td>")]
    [InlineData("<ul><li>")]
    [InlineData("<span><div></span></div>")]
    [InlineData("<template></template><x>")]
    [InlineData("<math>")]
    public void Endless_nesting_is_flattened_and_keeps_its_text(string opening)
    {
        var clean = SafeHtml.Clean(
            string.Concat(Enumerable.Repeat(opening, 50_000)) + "deep<script>x()</script>",
            null
        );

        Assert.Equal("deep", clean);
    }

    [Fact]
    public void Unclosed_formatting_is_not_copied_into_every_paragraph()
    {
        var html =
            "<p>"
            + string.Concat(Enumerable.Range(0, 90).Select(n => $"<b title={n}>"))
            + string.Concat(Enumerable.Repeat("<p>x", 20_000));

        Assert.InRange(SafeHtml.Clean(html, null).Length, 20_000, html.Length * 2);
    }

    [Fact]
    public void Any_tag_soup_settles_and_stays_inside_its_card()
    {
        const string Names =
            "a b p div li ul dd dl table tr td caption h1 h2 pre button object "
            + "svg math mtext select template noscript iframe video ruby rt form textarea plaintext body frameset";
        string[] pieces =
        [
            .. Names.Split(' ').SelectMany(name => new[] { $"<{name} href=/x src=/y onload=z>", $"</{name}>" }),
            "x",
            "\n",
            "&#13;",
            "<!--",
            "-->",
            "&lt;",
            "<img src=/i>",
        ];
        var piece = Gen.Int[0, pieces.Length - 1].Select(index => pieces[index]);
        var tagSoup = piece.Array[1, 25].Select(parts => string.Concat(parts));

        tagSoup.Sample(AssertSettlesInsideCard, iter: 3000);
    }

    private static void AssertSettlesInsideCard(string html)
    {
        var clean = SafeHtml.Clean(html, Page);
        var page = new HtmlParser().ParseDocument($"<!doctype html><ul><li><div>{clean}</div><i></i></li></ul>");

        Assert.Equal(clean, SafeHtml.Clean(clean, null));
        Assert.NotNull(
            page.QuerySelector("body > ul:only-child > li:only-child > div:first-child + i:last-child:empty")
        );
        Assert.Null(page.QuerySelector("[onload], svg, math, form, iframe"));
    }
}
