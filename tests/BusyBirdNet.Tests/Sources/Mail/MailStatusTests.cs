using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using BusyBirdNet.Cards;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Publishing;
using BusyBirdNet.Sources.Mail;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Tests.Sources.Mail;

public class MailStatusTests
{
    private const string Png =
        "iVBORw0KGgoAAAANSUhEUgAAAAIAAAACCAIAAAD91JpzAAAAC0lEQVR4nGNgQAYAAA4AAamRc7EAAAAASUVORK5CYII=";

    [Fact]
    public void A_message_is_a_private_status_from_its_sender()
    {
        var status = Read(
            """
            From: =?utf-8?q?Eulenp=C3=B6st?= <owl@example.org>
            Subject: =?utf-8?b?xYHDs2TFug==?= at night
            Date: Mon, 4 May 2026 08:00:00 +0200
            List-Unsubscribe: <mailto:leave@example.org>, <javascript:alert(1)>,
             <https://example.org/leave?a=1&
             b=2>

            Hello.
            """
        );
        Assert.Equal("Eulenpöst", CardMail.SenderOf(status));
        Assert.Equal("owl@example.org", status.Field("user").Text("screen_name"));
        Assert.Equal("Łódź at night\n\nHello.", status.Text("text"));
        Assert.Equal("Mon May 04 08:00:00 +0200 2026", status.Text("created_at"));
        Assert.True(status.IsPrivate());

        var card = new HtmlBuilder(capacity: 100);
        card.AddUnsubscribeLink(status);
        Assert.Contains("<a href=\"https://example.org/leave?a=1&amp;b=2\"", card.ToString());
    }

    [Theory]
    [InlineData(
        "<table><tr><td><table><tr><td>One</td></tr><tr><td>&nbsp;</td></tr></table></td></tr><tr><td>Two",
        "<p>One</p><p>Two</p>"
    )]
    [InlineData("<table><tr><td>Home</td><td>|</td><td><div>Shop</div></td></tr></table>", "<p>Home | Shop</p>")]
    [InlineData(
        "<table><tr><td>1.</td><td><p>The terns have come back to the harbour wall.</p>",
        "<p>1. The terns have come back to the harbour wall.</p>"
    )]
    [InlineData(
        "<table><tr><td>Tern</td><td>12</td></tr><tr><td></td><td>3</td></tr><tr><td>Owl</td><td>1</td>"
            + "</tr></table>",
        "<table><tbody><tr><td>Tern</td><td>12</td></tr><tr><td></td><td>3</td></tr><tr><td>Owl</td>"
            + "<td>1</td></tr></tbody></table>"
    )]
    [InlineData(
        "<a href='https://example.org/'><table><tr><td>A</td></tr><tr><td>B</td></tr></table></a>",
        "<p><a href=\"https://example.org/\">A</a></p><p><a href=\"https://example.org/\">B</a></p>"
    )]
    [InlineData(
        "<div style='DISPLAY: none !important'>Teaser</div>"
            + "<div style='max-height:0;overflow:hidden'>Teaser</div><p>&zwnj;&nbsp;&#847;</p>Text",
        "<p>Text</p>"
    )]
    [InlineData(
        "<style>/* x */ .pre, b {display:none} @media (max-width:9px) {.wide {display:none}}</style>"
            + "<p class=pre>A</p><p class=wide>B</p>",
        "<p>B</p>"
    )]
    [InlineData(
        "<div style='font-size:0px'><p style='font-size:24px'>Title</p></div><s>9</s> 5<br><br><br>End",
        "<p><b>Title</b></p><p><s>9</s> 5</p><p>End</p>"
    )]
    [InlineData(
        "Text<img src='https://example.org/a.gif' height=1><img src='https://example.org/wf/open?u=1'>"
            + "<img src='https://example.org/b' style='width:0'>",
        "<p>Text</p>"
    )]
    [InlineData(
        "<img src='https://example.org/open-sea.png' onerror='x()'><script>x()</script>"
            + "<a href='javascript:x()'>Go</a>",
        "<p><img alt=\"\" src=\"https://example.org/open-sea.png\">Go</p>"
    )]
    [InlineData(
        "<img src='https://example.org/p/1'>Text<img src='https://open.example.org/1.png'>"
            + "<img src='https://example.org/p/2'>",
        "<p><img alt=\"\" src=\"https://example.org/p/1\">Text</p>"
    )]
    public void Html_becomes_one_column_of_what_can_be_seen(string html, string expected) =>
        Assert.Equal(expected, HtmlOf(Read($"Content-Type: text/html\n\n{html}")));

    [Theory]
    [InlineData(
        "; format=flowed",
        "One \ntwo\nthree\n> Said \n> so\n-- \nOwl",
        "<p>One two<br>three</p><blockquote><p>Said so</p></blockquote><p>-- <br>Owl</p>"
    )]
    [InlineData("; format=flowed; delsp=yes", "Oyster \ncatcher", "<p>Oystercatcher</p>")]
    [InlineData(
        "",
        "The terns came back to the harbour wall on Monday, a week earlier\nthan <last> year.\n- One\n- Two",
        "<p>The terns came back to the harbour wall on Monday, a week earlier than &lt;last&gt; year.<br>- "
            + "One<br>- Two</p>"
    )]
    [InlineData(
        "",
        "Tern    12\nOwl      1\n\nhttps://example.org/.",
        "<pre>Tern    12\nOwl      1</pre><p><a href=\"https://example.org/\">https://example.org/</a>.</p>"
    )]
    public void Plain_text_wraps_at_any_width(string parameters, string text, string expected) =>
        Assert.Equal(expected, HtmlOf(Read($"Content-Type: text/plain{parameters}\n\n{text}")));

    [Theory]
    [InlineData("iso-2022-jp", "iso-2022-jp", "今週のお知らせ")]
    [InlineData("shift_jis", "shift_jis", "今週のお知らせ")]
    [InlineData("gb2312", "gb18030", "本周新闻 𠀀")]
    [InlineData("ks_c_5601-1987", "euc-kr", "이번 주 소식")]
    [InlineData("iso-8859-7", "iso-8859-7", "Τα νέα της εβδομάδας")]
    [InlineData("windows-1256", "windows-1256", "أخبار الأسبوع")]
    [InlineData("koi8-r", "koi8-r", "Новости недели")]
    [InlineData("iso-8859-1", "windows-1252", "“Café” for 5 €")]
    [InlineData("us-ascii", "utf-8", "Grüße aus Łódź")]
    [InlineData("x-unknown", "windows-1251", "Новости этой недели для наших читателей")]
    public void A_charset_is_read_in_the_body_and_in_a_bare_subject(string declared, string actual, string text)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(actual) ?? Encoding.UTF8;
        var message = $"Subject: {text}\r\nContent-Type: text/html; charset={declared}\r\n\r\n<p>{text}!</p>";
        Assert.Equal($"{text}\n\n{text}!", Read(encoding.GetBytes(message)).Text("text"));
    }

    [Fact]
    public void Pictures_are_embedded_as_far_as_they_are_real_and_leave_room_for_the_text()
    {
        var large = Convert.ToBase64String([0xFF, 0xD8, 0xFF, .. new byte[1_000_000]]);
        var status = Read(
            Multipart(
                "related",
                "Content-Type: text/html\n\n<img src='cid:large'><img src='cid:a%40b'><img src='cid:fake'>The end.",
                Picture("large", large),
                Picture("a@b", Png),
                Picture("fake", Convert.ToBase64String("<svg onload='x()'/>"u8)),
                Picture("unreferred", Png),
                "Content-Type: application/pdf; name=map.pdf\n\n%PDF"
            )
        );
        Assert.Equal(2, Regex.Count(HtmlOf(status), Regex.Escape($"src=\"data:image/png;base64,{Png}\"")));
        Assert.Contains("too large to keep here", status.Text("text"));
        Assert.Contains("[A picture that cannot be shown here]The end.", status.Text("text"));
        Assert.EndsWith("Attached, in your mailbox: map.pdf", status.Text("text"));
    }

    [Theory]
    [InlineData("<p>Rich</p>", 1, "Rich")]
    [InlineData("<p hidden>Rich</p>", 1, "Plain")]
    [InlineData("<div>", 1_000, "Plain\n\nThis is the message's plain version")]
    public void The_richest_version_that_can_be_shown_is_taken(string html, int times, string expected)
    {
        var message = Multipart("alternative", $"Content-Type: text/html\n\n{Repeat(html, times)}", "\nPlain");
        Assert.StartsWith($"Odd\n\n{expected}", Read(message).Text("text"));
    }

    [Theory]
    [InlineData("Content-Type: text/html\n\n", "<table><td>", 5_000, "nested too deeply")]
    [InlineData("Content-Type: text/html\n\n", "Words and words. ", 300_000, "larger than 4 MiB")]
    [InlineData("Content-Type: multipart/mixed; boundary=b\n\n", "--b\n\nx\n", 2_000, "more than 1,000 parts")]
    [InlineData("", "Content-Type: multipart/mixed; boundary=b#\n\n--b#\n", 100, "nested too deeply")]
    [InlineData("X: ", "y ", 1_000_000, "headers are too long")]
    [InlineData("", "X: y\n", 30_000, "headers are too long")]
    [InlineData("Content-Type: multipart/encrypted; boundary=b\n\n", "--b\n\nx\n", 2, "It is encrypted")]
    [InlineData("Content-Type: multipart/mixed; boundary=b\n\n", "--other\n\nx\n", 2, "cannot be told apart")]
    public void A_broken_message_says_what_is_wrong_with_it(string start, string part, int times, string reason)
    {
        var status = Read($"From: owl@example.org\nSubject: Odd\n{start}{Repeat(part, times)}");
        Assert.Equal("Odd", status.Field("busybird").Text("title"));
        Assert.Contains(reason, status.Text("text"));
    }

    [Fact]
    public void A_message_that_the_store_would_refuse_says_so()
    {
        var message = Encoding.ASCII.GetBytes("\r\n" + Repeat("Words. ", 100_000));
        Assert.Contains("Limits.StatusMiB", Read(message, new Limits { StatusMiB = 1 }).Text("text"));
    }

    /// <summary>Each # in the text becomes the number of its repetition.</summary>
    private static string Repeat(string text, int times) =>
        string.Concat(Enumerable.Range(0, times).Select(number => text.Replace("#", $"{number}x")));

    private static string Multipart(string subtype, params string[] parts) =>
        $"Subject: Odd\nContent-Type: multipart/{subtype}; boundary=b\n\n--b\n{string.Join("\n--b\n", parts)}\n--b--\n";

    private static string Picture(string id, string base64) =>
        $"Content-Type: image/png\nContent-ID: <{id}>\nContent-Transfer-Encoding: base64\n\n{base64}";

    private static string HtmlOf(JsonElement status) =>
        Regex.Replace(status.Field("busybird").Text("html") ?? "", " (target|rel|loading)=\"[^\"]*\"", "");

    private static JsonElement Read(string message) => Read(Encoding.UTF8.GetBytes(message.ReplaceLineEndings("\r\n")));

    private static JsonElement Read(byte[] message, Limits? limits = null)
    {
        var raw = new RawMessage(new MessageSummary(Uid: 1, message.Length, Received: null), message);
        var origin = new StatusOrigin("1", "News", Site: null, "mail", Level: 0, DateTimeOffset.UnixEpoch.AddYears(60));
        return MailStatusWriter.Write(raw, raw.ComputeId(), origin, limits ?? new Limits());
    }
}
