using System.Text;

namespace BusyBirdNet.Tests.Support;

/// <summary>Seeded markup that mixes what articles hold with what is known to confuse parsers and sanitisers.</summary>
internal static class TagSoup
{
    private static readonly string[] Names = (
        "a a a b p div span small sup sub li ol dd dl table tr td caption h1 pre details summary figure ruby rt "
        + "img img picture source video audio iframe embed object form input button select option textarea base meta "
        + "script style noscript template title xmp noembed plaintext svg foreignObject desc "
        + "math math mi mn mo mtext mrow msup mfrac mfenced mtable mtr mtd mglyph malignmark maction semantics "
        + "annotation annotation-xml mml:math mml:mi"
    ).Split(' ');

    private static readonly string[] Attributes = (
        "href href src src srcset sizes data-src data-srcset poster id name title alt type media class style width "
        + "display open close encoding xlink:href onerror onload action srcdoc is"
    ).Split(' ');

    private static readonly string[] Values =
    [
        "/a.png",
        "/a.png 1x, /b,c.png 2x",
        "/a.png 90w, javascript:ran() 900w",
        "#n",
        "n",
        "https://blog.example/post#n",
        "mailto:wren@blog.example",
        "magnet:?xt=urn:btih:ab",
        "javascript:ran()",
        " jav&#9;ascript:ran()",
        "ran()",
        "data:text/html,<script>ran()</script>",
        "data:image/svg+xml;base64,PHN2Zz4=",
        "data:image/png;base64,iVBORw0KGgo=",
        "data:image/png;base64,AA&quot; onerror=&quot;ran()",
        "text/html",
        "math/tex",
        "block",
        "Two words.",
        "</math><img src=x onerror=ran()>",
        "--></style></noscript><img src=x onerror=ran()>",
    ];

    private static readonly string[] Texts =
    [
        "x",
        "10",
        " ",
        "\n",
        "&#13;",
        "\0",
        "&nbsp;",
        "&lt;img src=x onerror=ran()&gt;",
        "<!--",
        "-->",
        "<![CDATA[",
        "]]>",
        "<math><mi>x</mi>",
        "<math><mn>1</mn><mtext>",
        "<a href=#n>1</a>",
        "<picture><source srcset=/a.webp>",
        "<img src=/a.png title='A joke.'>",
    ];

    public static Uri Page { get; } = new("https://blog.example/post");

    public static IEnumerable<string> Generate(int count)
    {
        var random = new Random(LongRun.Seed);
        return Enumerable.Range(0, LongRun.IsOn ? count * 50 : count).Select(_ => Next(random));
    }

    private static string Next(Random random)
    {
        string Pick(string[] choices) => choices[random.Next(choices.Length)];

        var html = new StringBuilder();
        var opened = new Stack<string>();
        for (var pieces = random.Next(1, 25); pieces > 0; pieces--)
        {
            switch (random.Next(10))
            {
                case < 5:
                    opened.Push(Pick(Names));
                    var attributes = Enumerable
                        .Range(0, random.Next(4))
                        .Select(_ => $" {Pick(Attributes)}=\"{Pick(Values)}\"");
                    html.Append('<').Append(opened.Peek()).AppendJoin("", attributes).Append('>');
                    break;
                case < 7:
                    var closesInOrder = opened.Count > 0 && random.Next(4) > 0;
                    html.Append("</").Append(closesInOrder ? opened.Pop() : Pick(Names)).Append('>');
                    break;
                default:
                    html.Append(Pick(Texts));
                    break;
            }
        }

        return html.ToString();
    }
}
