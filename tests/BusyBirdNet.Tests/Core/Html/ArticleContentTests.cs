using BusyBirdNet.Core.Html;

namespace BusyBirdNet.Tests.Core.Html;

public class ArticleContentTests
{
    private const string Chart = "data:image/png;base64,iVBORw0KGgoAAAANSUhEUgAAAEAAAABAAQMAAACQp+OdAAAAA1BMVEUAZpmS";
    private const string Pixel = "data:image/gif;base64,R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAIBRAA7";
    private const string Cube = "<msup><mn>10</mn><mn>3</mn></msup>";
    private const string OneHalf = "<mfrac><mn>1</mn><mn>2</mn></mfrac>";

    private static readonly Uri Page = new("https://blog.example/post");

    [Theory]
    [InlineData($"<math>{Cube}</math> gulls", "10^3 gulls")]
    [InlineData($"<math><mn>1</mn>{OneHalf}</math>", "1 1/2")]
    [InlineData($"<math>{OneHalf}<mi>m</mi><msup><mi>v</mi><mn>2</mn></msup></math>", "(1/2) mv^2")]
    [InlineData(
        "<math><mfrac><mrow><mi>a</mi><mo>+</mo><mn>1</mn></mrow><mrow><mn>2</mn><mi>b</mi></mrow></mfrac></math>",
        "(a+1)/(2b)"
    )]
    [InlineData(
        $"<math><msqrt><mn>2</mn></msqrt><mn>3</mn><mo>=</mo><msup>{OneHalf}<mi>n</mi></msup></math>",
        "√2 3=(1/2)^n"
    )]
    [InlineData(
        "<math><msubsup><mo>∫</mo><mn>0</mn><mn>1</mn></msubsup><mi>sin</mi><mo>&#x2061;</mo><mi>x</mi></math>",
        "∫_0^1 sin x"
    )]
    [InlineData("<math><mfenced><mn>1</mn><mn>2</mn></mfenced></math>", "(1,2)")]
    [InlineData(
        "<math><mtable><mtr><mtd><mn>1</mn></mtd><mtd><mn>2</mn></mtd></mtr>"
            + "<mtr><mtd><mn>3</mn></mtd></mtr></mtable></math>",
        "1, 2; 3"
    )]
    [InlineData("<mml:math><mml:msub><mml:mi>x</mml:mi><mml:mn>1</mml:mn></mml:msub></mml:math>", "x_1")]
    [InlineData(
        $"<span><span><math><semantics>{Cube}<annotation>10^3</annotation></semantics></math></span>"
            + "<span class=katex-html>103</span></span>",
        "10^3"
    )]
    [InlineData("<script type='math/tex'>x<y^2</script>", "x<y^2")]
    [InlineData("<img src='https://s0.wp.com/latex.php?latex=x' alt='x^2'>", "x^2")]
    [InlineData("10<sup>3</sup>, 10<sup>-3</sup>, 2<sup><i>n</i></sup>, 101<sub>2</sub>", "10^3, 10^(-3), 2^n, 101_2")]
    [InlineData("1<sup>st</sup> H<sub>2</sub>O Gull<sup>®</sup>", "1st H2O Gull®")]
    [InlineData("In 2020<sup><a href=#n>1</a></sup><p id=n>Note", "In 2020[1]\n\nNote")]
    public void Formulas_read_right_as_text(string html, string text) =>
        Assert.Equal(text, SafeHtml.Read(html, Page).Text);

    [Theory]
    [InlineData($"<math display=block onclick=x>{Cube}</math>", $"<math display=\"block\">{Cube}</math>")]
    [InlineData("<math><mi href=/x>a<b>b</b><style>c</style></mi></math>", "<math><mi>ab</mi></math>")]
    [InlineData(
        "<a href=#fn1 id=r>1</a><p id=fn1><a href='/post#r'>↩</a><i id=other>a</i></p>",
        "<a href=\"#bb-note-1\" id=\"bb-note-2\">1</a><p id=\"bb-note-1\"><a href=\"#bb-note-2\">↩</a><i>a</i></p>"
    )]
    [InlineData("<a href=#%C3%A9>1</a><a name=é>a</a>", "<a href=\"#bb-note-1\">1</a><span id=\"bb-note-1\">a</span>")]
    [InlineData(
        "<a href=#gone>1</a>",
        "<a href=\"https://blog.example/post#gone\" target=\"_blank\" rel=\"noopener noreferrer\">1</a>"
    )]
    [InlineData($"<img src='{Chart}'>", $"<img src=\"{Chart}\" loading=\"lazy\">")]
    [InlineData($"<img src='{Pixel}'>", "")]
    [InlineData(
        $"<img src='{Chart}'> <noscript><img src=/a.png></noscript>",
        " <img src=\"https://blog.example/a.png\" loading=\"lazy\">"
    )]
    [InlineData("<img src='cid:1' alt=Tides>", "[Picture: Tides]")]
    [InlineData(
        "<img src=/a.png srcset='/b.png 2x, javascript:x 3x'>",
        "<img src=\"https://blog.example/a.png\" srcset=\"https://blog.example/b.png 2x\" loading=\"lazy\">"
    )]
    [InlineData(
        "<picture><source srcset='/a.webp 90w'><img></picture>",
        "<picture><source srcset=\"https://blog.example/a.webp 90w\" sizes=\"(max-width: 90px) 100vw, 90px\">"
            + "<img src=\"https://blog.example/a.webp\" loading=\"lazy\"></picture>"
    )]
    [InlineData(
        "<img src=/a.mp4>",
        "<video src=\"https://blog.example/a.mp4\" controls=\"\" preload=\"none\"></video>"
    )]
    public void What_an_article_holds_is_kept_and_settled(string html, string expected)
    {
        Assert.Equal(expected, SafeHtml.Clean(html, Page));
        Assert.Equal(expected, SafeHtml.Clean(expected, null));
    }

    [Theory]
    [InlineData("<img src=/a.png title='The joke.' alt='The joke.'>", "The joke.")]
    [InlineData("<a href=/1><img src=/a.png title='The joke.'></a>More", "The joke.\nMore")]
    [InlineData("<img src=/a.png title='The joke.'><p>The joke.", "The joke.")]
    [InlineData("<img src=/a.png title=IMG_1234><img src=/shot-12.png title='Shot 12'>", "")]
    [InlineData("<img src=/a.png title='Share this' width=16>", "")]
    public void A_title_that_says_something_becomes_text_once(string html, string text) =>
        Assert.Equal(text, SafeHtml.Read(SafeHtml.Clean(html, Page), Page).Text);

    [Theory]
    [InlineData("<img src=https://secure.gravatar.com/avatar/1>")]
    [InlineData("<img src=/u/7.png class='avatar photo'>")]
    [InlineData("<img src=/u/7.png style='width: 24px'>")]
    [InlineData("<img src=/icons/star.png>")]
    [InlineData("<img src=/img/share-facebook.png>")]
    [InlineData("<a href='https://twitter.com/intent/tweet?url=x'><img src=/t.png></a>")]
    [InlineData("<img src=https://feeds.feedburner.com/~ff/Blog?d=1>")]
    public void Decoration_is_not_a_picture(string decoration)
    {
        var article = SafeHtml.Read(
            $"{decoration}<img src=/avatar-review.jpg><img src=/icons/set.png width=800>",
            Page
        );
        Assert.Equal(
            ["avatar-review.jpg", "set.png"],
            article.Pictures.Select(picture => Path.GetFileName(picture.Url))
        );
    }

    [Theory]
    [InlineData("<table>", "<tr><td>1</td><td>2</td></tr>", 80_000)]
    [InlineData("", "<br>", 100_000)]
    [InlineData("", "<a href=x>a</a>", 30_000)]
    [InlineData("", "&", 500_000)]
    public void Markup_that_would_grow_too_large_is_cut(string opening, string repeated, int count)
    {
        var page = new Uri($"https://blog.example/{new string('a', 2000)}/");
        var article = SafeHtml.Read(opening + string.Concat(Enumerable.Repeat(repeated, count)), page);
        Assert.True(article.IsCut);
        Assert.InRange(article.Html.Length, 100_000, HtmlOptions.DefaultMaxLength + 100);
    }

    [Fact]
    public void A_picture_that_is_too_large_to_keep_costs_none_of_the_text_after_it()
    {
        var html = $"<img alt=Tides src='data:image/png;base64,{new string('A', 3_000_000)}'> The end.";
        Assert.Equal("[Picture: Tides] The end.", SafeHtml.Clean(html, Page));
    }
}
