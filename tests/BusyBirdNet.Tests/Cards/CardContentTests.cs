using System.Text.Json;
using AngleSharp.Dom;
using AngleSharp.Html.Parser;
using BusyBirdNet.Cards;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Sources.Posts;
using BusyBirdNet.Tests.Api;
using BusyBirdNet.Tests.Sources.Feeds;

namespace BusyBirdNet.Tests.Cards;

/// <summary>What a feed or a script gives, as it comes out of the server in cards, searches and feeds.</summary>
public sealed class CardContentTests : ServerTest
{
    [Fact]
    public async Task An_article_keeps_its_content_on_the_card_in_search_and_in_feeds()
    {
        const string Body = """
            <p><math><msup><mn>10</mn><mn>3</mn></msup></math> gulls<sup><a href="#fn1">1</a></sup></p>
            <img src="/strip.png" title="The gull was the landlord."><ol><li id="fn1">In March.</li></ol>
            """;
        string Item(string host) =>
            $"<title>Gulls</title><link>https://{host}/1</link><description><![CDATA[{Body}]]></description>"
            + "<dc:creator>Ann Wren</dc:creator><dc:creator>Bo Finch</dc:creator><comments>/talk</comments>"
            + "<enclosure url='magnet:?xt=1&amp;dn=Gulls'/><pubDate>Tue, 03 Mar 2020 10:00:00 XYZT</pubDate>";
        var feed = Fixture.Rss(Item("münchen.example"), Item("xn--mnchen-3ya.example"), Item("m%C3%BCnchen.example"));
        Assert.Equal(3, (await Api.PostAsync("api/timelines/home/import", feed)).Count);

        var cards = await CardsAsync();
        Assert.Equal(3, cards.SelectMany(card => card.QuerySelectorAll("[id]")).DistinctBy(note => note.Id).Count());
        Assert.All(cards, card =>
        {
            Assert.Equal(
                "In March.",
                card.QuerySelector(card.QuerySelector("sup a")!.GetAttribute("href")!)?.TextContent
            );
            Assert.NotNull(card.QuerySelector("math msup"));
            Assert.NotNull(card.QuerySelector("a[href='https://birds.example/talk']"));
            Assert.Equal("Magnet link: Gulls", card.QuerySelector("a[href^=magnet]")?.TextContent);
            Assert.Contains("The gull was the landlord.", card.TextContent);
            Assert.Contains("Ann Wren, Bo Finch", card.TextContent);
            Assert.Contains("10:00:00 XYZT", card.TextContent);
        });

        string[] found =
        [
            "10^3",
            "landlord",
            "from:\"Bo Finch\"",
            "from:\"Ann Wren\"",
            "domain:MÜNCHEN.example",
            "domain:xn--mnchen-3ya.example",
        ];
        foreach (var query in found)
        {
            Assert.Equal((query, 3), (query, (await Api.IdsAsync($"q={Uri.EscapeDataString(query)}")).Length));
        }

        Assert.Empty(await Api.IdsAsync("q=103"));
        var published = (await Api.GetAsync("timelines/home/statuses.jsonfeed")).Json.GetProperty("items")[0];
        Assert.StartsWith("10^3 gulls[1]", published.GetProperty("content_text").GetString());
        Assert.Contains("<msup>", published.GetProperty("content_html").GetString());
        Assert.Contains("magnet:", published.GetProperty("attachments").GetRawText());
    }

    [Fact]
    public async Task Plain_text_links_to_mail_magnets_and_international_hosts()
    {
        await Api.AddAsync(
            """{"text":"mailto:a@b.example, magnet:?xt=1 https://例え.jp/a見て https://b.example見て.jpg"}"""
        );
        var links = (await CardsAsync())[0].QuerySelectorAll(".bb-plain a").Select(link => link.GetAttribute("href"));
        Assert.Equal(["mailto:a@b.example", "magnet:?xt=1", "https://例え.jp/a", "https://b.example"], links);
    }

    [Fact]
    public async Task Video_is_never_drawn_as_a_picture()
    {
        await Api.AddAsync(
            """
            {"entities":{"media":[
              {"type":"video","media_url":"https://a.example/clip"},
              {"media_url":"https://a.example/clip.mp4"},
              {"type":"video","media_url":"https://a.example/still.jpg","expanded_url":"https://a.example/watch"}]}}
            """
        );
        var card = (await CardsAsync())[0];

        Assert.Empty(card.QuerySelectorAll("img"));
        Assert.Equal(2, card.QuerySelectorAll("video").Length);
        Assert.NotNull(card.QuerySelector("a[href$=watch]"));
        Assert.DoesNotContain("img", (await Api.GetAsync("timelines/home/statuses.atom")).Text);
    }

    [Fact]
    public async Task An_enormous_status_is_cut_short_and_says_so()
    {
        var rows = string.Concat(Enumerable.Repeat("<tr><td>1</td><td>2</td></tr>", 285_000));
        var links = string.Concat(Enumerable.Repeat("http://a.b ", 100_000));
        var quotes = new string('\'', 1_300_000);
        object[] statuses =
        [
            new { busybird = new { html = $"<table>{rows}</table>" } },
            new { text = links },
            new
            {
                text = quotes,
                user = new { name = quotes },
                busybird = new { title = quotes + "!", warning = quotes },
            },
        ];
        await Api.AddAsync(JsonSerializer.Serialize(statuses, StatusWriter.Json));

        var cards = await CardsAsync();
        Assert.All(cards, card => Assert.Contains(BodyLimits.CutNotice, card.TextContent));
        Assert.All(cards, card => Assert.InRange(card.TextContent.Length, 5_000, 2 * BodyLimits.Preview));
        var items = (await Api.GetAsync("timelines/home/statuses.jsonfeed")).Json.GetProperty("items");
        Assert.Equal(3, items.EnumerateArray().Count(item => item.GetRawText().Contains(BodyLimits.CutNotice)));
    }

    [Fact]
    public async Task A_very_long_text_is_found_by_its_last_word()
    {
        var repetitive = string.Concat(Enumerable.Repeat("tide ", 100_000));
        var varied = string.Join(' ', Enumerable.Range(0, 160_000));
        await Api.AddAsync(
            JsonSerializer.Serialize(new[] { new { text = repetitive + "owl" }, new { text = varied + " owl" } })
        );

        // The latest few statuses are candidates whatever the index says.
        await Api.AddAsync(JsonSerializer.Serialize(Enumerable.Repeat(new { text = "gull" }, 40)));
        Assert.Equal(2, (await Api.IdsAsync("q=owl")).Length);
        Assert.Empty(await Api.IdsAsync("q=tern"));
    }

    [Fact]
    public async Task A_status_with_very_many_values_is_shown_without_most_and_returned_with_all()
    {
        var status = new
        {
            samples = new int[600_000],
            text = "An \"owl\"",
            busybird = new { title = "Night" },
        };
        await Api.AddAsync(JsonSerializer.Serialize(status));

        Assert.Equal("NightAn \"owl\"", (await CardsAsync())[0].QuerySelector(".bb-status-text")?.TextContent);
        var stored = (await Api.GetAsync("timelines/home/statuses.json?q=owl&only_statuses=1")).Json[0];
        Assert.Equal(600_000, stored.GetProperty("samples").GetArrayLength());

        var store = Server.Get<IStatusStore>();
        var read = store.Load(store.Find(store.LastSequence)!)!.Value.ToElementToRead();
        Assert.InRange(read.GetProperty("samples").GetArrayLength(), 1_000, 100_000);
    }

    private async Task<IElement[]> CardsAsync()
    {
        var reply = await Api.GetAsync("timelines/home/statuses.html");
        var page = await new HtmlParser().ParseDocumentAsync($"<!doctype html><ol>{reply.Ok.Text}</ol>");
        return [.. page.QuerySelectorAll(".bb-status")];
    }
}
