using System.Text.Json;
using AngleSharp.Dom;
using AngleSharp.Html.Parser;
using BusyBirdNet.Cards;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Tests.Cards;

public sealed class CardTests
{
    private static readonly string[] FixedClasses =
    [
        "bb-status-id",
        "bb-status-username",
        "bb-status-created-at",
        "bb-status-text",
    ];

    [Fact]
    public void A_card_holds_one_of_each_fixed_element()
    {
        var card = Render(
            """
            {"id":"a<1>","created_at":"Sat Feb 02 17:38:12 +0900 2013","text":"x < y","user":{"screen_name":"wren","profile_image_url":"https://a.example/w.png"},
             "busybird":{"level":-2,"status_permalink":"https://a.example/1","user_permalink":"https://a.example/wren"}}
            """
        );
        Assert.Equal("-2", card.GetAttribute("data-bb-status-level"));
        Assert.Equal(["a<1>", "wren", "02/02/13 (Sat) 08:38:12 UTC", "x < y"], FixedTexts(card));
        Assert.Equal(["https://a.example/wren", "https://a.example/1"], Links(card).Select(link => link.Address));
        Assert.Equal("https://a.example/w.png", card.QuerySelector("img")?.GetAttribute("src"));
    }

    [Theory]
    [InlineData("Asia/Tokyo", "%F %R %Z %z", "C", "2013-02-02 17:38 JST +0900")]
    [InlineData("+0900", "%x (%a) %X %Z", "ja_JP.UTF-8", "2013/02/02 (土) 17:38:12 +0900")]
    [InlineData("-03:30", "%A, %-d. %B %Y %H:%M %:z", "de_DE", "Samstag, 2. Februar 2013 05:08 -03:30")]
    [InlineData(
        "Pacific Standard Time",
        "%l%P %^b %e %j %U %V %u %s %% %Q",
        "en-US",
        "12am FEB  2 033 04 05 6 1359794292 % %Q"
    )]
    [InlineData("utc", "%Y %c", "POSIX", "2013 Sat Feb  2 08:38:12 2013")]
    [InlineData("UTC", "<%x>", "th_TH", "<2/2/2013>")]
    public void The_time_follows_the_timelines_zone_format_and_locale(
        string zone,
        string format,
        string locale,
        string expected
    )
    {
        TimelineSettings settings = new()
        {
            TimeZone = zone,
            TimeFormat = format,
            TimeLocale = locale,
        };
        var card = Render("""{"created_at":1359794292}""", settings);
        Assert.Equal(expected, FixedTexts(card)[2]);
    }

    [Theory]
    [InlineData("0001-01-01T00:00:00Z", "-1200")]
    [InlineData("9999-12-31T23:59:59Z", "+1400")]
    public void A_date_at_the_end_of_the_calendar_still_renders(string date, string zone)
    {
        var card = Render($$"""{"created_at":"{{date}}"}""", new() { TimeZone = zone, TimeFormat = "%Y" });
        Assert.Equal(date[..4].TrimStart('0'), FixedTexts(card)[2]);
    }

    [Fact]
    public void Entities_count_code_points_and_follow_the_templates()
    {
        TimelineSettings templates = new()
        {
            MentionTemplate = "https://m.example/@{user}",
            HashtagTemplate = "https://m.example/tags/{tag}",
            PermalinkTemplate = "https://m.example/{user}/{id}",
        };
        var card = Render(
            """
            {"id":"9","text":"😀😀 @wren #鳥 https://t.example/x","user":{"screen_name":"a b"},"entities":{
              "urls":[{"url":"https://t.example/x","display_url":"long.example/…","indices":[12,31]}],
              "hashtags":[{"text":"鳥","indices":["9","11"]},{"text":"overlap","indices":[10,14]},{"text":"beyond","indices":[30,99]}],
              "user_mentions":[{"screen_name":"wren","indices":[3,8]}]}}
            """,
            templates
        );
        Assert.Equal("😀😀 @wren #鳥 long.example/…", FixedTexts(card)[3]);
        Assert.Equal(
            [
                "https://m.example/a%20b/9",
                "https://m.example/@wren",
                "https://m.example/tags/%E9%B3%A5",
                "https://t.example/x",
            ],
            Links(card).Select(link => link.Address)
        );
    }

    [Theory]
    [InlineData("See https://a.example/x?a=1&b=2.", "https://a.example/x?a=1&b=2")]
    [InlineData("(https://a.example/Wren_(bird)), too", "https://a.example/Wren_(bird)")]
    [InlineData("詳細はhttps://a.example/xをご覧ください。", "https://a.example/x")]
    [InlineData("\"https://a.example/x\"onclick=y", "https://a.example/x")]
    public void An_address_in_the_text_is_linked_without_what_follows_it(string text, string address)
    {
        var card = Render(JsonSerializer.Serialize(new { text }));
        Assert.Equal((address, address), Assert.Single(Links(card)));
        Assert.Equal(text, FixedTexts(card)[3]);
    }

    [Fact]
    public void A_repeat_shows_the_original_and_who_repeated_it_and_a_quote_adds_no_fixed_element()
    {
        var card = Render(
            """
            {"id":"1","text":"RT cut…","user":{"screen_name":"echo"},"retweeted_status":{"id":"2","created_at":"Sat Feb 02 17:38:12 +0000 2013","text":"whole",
              "user":{"screen_name":"wren"},"quoted_status":{"text":"quoted","user":{"screen_name":"tern"}}}}
            """
        );
        Assert.Equal(["1", "wren", "02/02/13 (Sat) 17:38:12 UTC", "whole"], FixedTexts(card));
        Assert.Equal("Repeated by echo", card.QuerySelector(".bb-repeat")?.TextContent);
        Assert.Equal("tern quoted", card.QuerySelector(".bb-quote")?.TextContent);
    }

    [Fact]
    public void Pictures_show_once_with_their_descriptions_and_media_gets_a_player()
    {
        const string Status = """
            {"entities":{"media":[{"media_url":"https://a.example/1.png"}]},"extended_entities":{"media":[
              {"media_url":"https://a.example/1.png","ext_alt_text":"A wren"},
              {"media_url":"https://a.example/poster.png","video_info":{"variants":[{"content_type":"video/mp4","url":"https://a.example/v.mp4"}]}}]},
             "busybird":{"warning":"Birds","attachments":[{"url":"https://a.example/song.mp3","type":"audio/mpeg"}]}}
            """;
        var card = Render(Status, new() { PictureHeight = 120 });
        Assert.Equal("A wren", Assert.Single(card.QuerySelectorAll(".bb-warning:not([open]) img")).GetAttribute("alt"));
        Assert.Equal(
            ["https://a.example/v.mp4", "https://a.example/song.mp3"],
            card.QuerySelectorAll(".bb-warning video, .bb-warning audio").Select(player => player.GetAttribute("src"))
        );
        Assert.Equal("--picture-height:120px", card.QuerySelector(".bb-gallery")?.GetAttribute("style"));
        Assert.Equal(
            "1 picture",
            Render(Status, new() { Pictures = PictureMode.Folded }).QuerySelector(".bb-pictures summary")?.TextContent
        );
    }

    [Fact]
    public void A_long_article_folds_behind_its_title_and_an_excerpt()
    {
        var body = string.Join(' ', Enumerable.Repeat("word", 1000));
        var article = new { text = $"Title\n\n{body}", busybird = new { title = "Title", html = $"<p>{body}</p>" } };
        var card = Render(JsonSerializer.Serialize(article));
        Assert.Equal("Title", card.QuerySelector("h2")?.TextContent);
        Assert.StartsWith("word word", card.QuerySelector("details:not([open]) .bb-excerpt")?.TextContent);
        Assert.Equal(
            ("Read on · 4 min", body),
            (card.QuerySelector(".bb-more")?.TextContent, card.QuerySelector("details p")?.TextContent)
        );
    }

    [Fact]
    public void Nothing_from_outside_becomes_markup_or_a_script_address()
    {
        const string Bad = "\"'><img src=x onerror=alert(1)><script>alert(1)</script>{0}";
        const string Script = "javascript:alert(1)";
        var hostile = new
        {
            id = Bad,
            text = Bad,
            lang = Bad,
            user = new
            {
                screen_name = Bad,
                name = Bad + "2",
                profile_image_url = Script,
            },
            entities = new
            {
                urls = new[]
                {
                    new
                    {
                        url = Script,
                        display_url = Bad,
                        indices = new[] { 0, 3 },
                    },
                },
                media = new[] { new { media_url = "https://a.example/" + Bad, ext_alt_text = Bad } },
            },
            quoted_status = new
            {
                text = Bad,
                busybird = new
                {
                    html = $"</div></li><li class=\"bb-status\"><a href=\"{Script}\">{Bad}</a><b class=\"bb-status-id\">",
                },
            },
            busybird = new
            {
                title = Bad,
                warning = Bad,
                tags = new[] { Bad },
                status_permalink = Script,
                user_permalink = Script,
                source = new { name = Bad + "3", url = Script },
                attachments = new[] { new { url = Script } },
            },
        };
        var card = Render(JsonSerializer.Serialize(hostile));
        Assert.Empty(card.QuerySelectorAll("script, [onerror], [href^=javascript], [src^=javascript], [src=x]"));
        Assert.Equal(Bad, FixedTexts(card)[0]);
    }

    [Theory]
    [InlineData(
        """{"text":"shown","user":"wren","entities":[],"retweeted_status":7,"quoted_status":"x","extended_entities":{"media":{}}}"""
    )]
    [InlineData(
        """{"text":"shown","user":{"screen_name":[]},"entities":{"urls":[1,{"indices":5},{"url":"https://a.example","indices":[3,1]}],"media":[null]}}"""
    )]
    [InlineData(
        """{"text":"shown","lang":{},"busybird":{"title":{},"html":[],"tags":7,"source":"x","attachments":[3,{"url":1}]}}"""
    )]
    [InlineData(
        """{"text":"shown","place":[],"coordinates":{"coordinates":["x",1e999]},"busybird":{"poll":{"options":[7],"voters":"x"},"card":3,"emojis":[1,{}]}}"""
    )]
    public void A_field_of_the_wrong_shape_is_left_out_and_the_rest_is_shown(string status) =>
        Assert.Equal("shown", FixedTexts(Render(status))[3]);

    [Fact]
    public void A_reply_a_poll_a_link_card_and_a_place_add_no_fixed_element()
    {
        var card = Render(
            """
            {"text":"x","in_reply_to_screen_name":"<b>","place":{"full_name":"Marsh <i>"},"coordinates":{"coordinates":[139.5,-35.25]},
             "busybird":{"visibility":"direct","original":{"id":"1"},"reply_permalink":"https://a.example/0","poll":{"options":[{"title":"<u>","votes":3},{"title":"no","votes":2},{"title":"?"}],"voters":4,"expired":true},
             "card":{"url":"https://b.example/p","title":"<script>","image":"javascript:1"}}}
            """
        );

        Assert.Equal("x", FixedTexts(card)[3]);
        Assert.Equal(
            ["Direct message", "<u> 75%", "no 50%", "? ", "4 people voted · closed"],
            card.QuerySelectorAll(".bb-direct, .bb-poll li, .bb-poll p").Select(line => line.TextContent)
        );
        Assert.Equal(
            [
                ("https://a.example/0", "Reply to @<b>"),
                ("https://b.example/p", "<script> b.example"),
                ("https://www.openstreetmap.org/?mlat=-35.25&mlon=139.5", "Marsh <i>"),
            ],
            Links(card)
        );
        Assert.Empty(card.QuerySelectorAll("b, i, u, script, img"));
    }

    [Fact]
    public void Custom_emoji_replace_their_codes_in_text_but_not_in_attributes()
    {
        var card = Render(
            """
            {"user":{"screen_name":"w","name":"W :owl:"},"busybird":{"html":"<p title='>:owl:'>:owl: :bad: :none:</p>",
             "emojis":[{"shortcode":"owl","url":"https://a.example/o.png?\"x"},{"shortcode":"bad","url":"javascript:1"}]}}
            """
        );

        Assert.Equal(
            ["https://a.example/o.png?\"x", "https://a.example/o.png?\"x"],
            card.QuerySelectorAll("img").Select(image => image.GetAttribute("src"))
        );
        Assert.Equal(
            (">:owl:", " :bad: :none:"),
            (card.QuerySelector(".bb-html p")!.GetAttribute("title"), FixedTexts(card)[3])
        );
    }

    [Fact]
    public void Another_networks_tags_do_not_lead_to_the_timelines_templates_and_sensitive_media_shows_no_still()
    {
        var card = Render(
            """
            {"text":"#owls","entities":{"hashtags":[{"text":"owls","indices":[0,5]}]},"possibly_sensitive":true,"busybird":{"source":{"type":"twtxt"}},
             "extended_entities":{"media":[{"media_url":"https://a.example/s.jpg","video_info":{"variants":[{"content_type":"video/webm","url":"https://a.example/v"}]}}]}}
            """
        );

        Assert.Equal(["https://a.example/v"], Links(card).Select(link => link.Address));
        Assert.Empty(card.QuerySelectorAll("img, [poster]"));
    }

    [Theory]
    [InlineData("/u/wren", "U")]
    [InlineData("🦉 9 owls", "9")]
    [InlineData("🦉", "🦉")]
    public void An_avatars_initial_is_the_first_letter_or_digit(string name, string initial)
    {
        var card = Render($$"""{"user":{"screen_name":"{{name}}"} }""");

        Assert.Equal(initial, card.QuerySelector(".bb-avatar")!.GetAttribute("data-initial"));
    }

    [Theory]
    [InlineData("", "Owls at dusk")]
    [InlineData("<p>Owls  at <b>dusk</b></p>", "Owls at dusk")]
    [InlineData("<a href='https://b.example/'>Owls at dusk</a>", "Owls at duskOwls at dusk")]
    public void A_body_that_only_repeats_the_title_is_not_shown(string html, string shown)
    {
        var card = Render(
            $$"""{"text":"Owls at dusk\n\nOwls at dusk","busybird":{"title":"Owls at dusk","html":"{{html}}"} }"""
        );
        Assert.Equal(shown, FixedTexts(card)[3]);
    }

    private static IElement Render(string json, TimelineSettings? settings = null)
    {
        var timeline = new Timeline(1, "home", settings ?? new() { TimeZone = "UTC", TimeLocale = "C" }, false);
        var status = StatusDraft
            .Read(JsonElement.Parse(json), 1, timeline.Zone)
            .Complete("home", DateTimeOffset.UnixEpoch);
        var page = new HtmlParser().ParseDocument($"<ol>{CardRenderer.Preview(status, timeline)}</ol>");

        // The first match is the list itself. A second card, or anything beside the list, has broken out of the card.
        return Assert.Single(page.QuerySelectorAll("body > *, body > ol > *").Skip(1));
    }

    private static string[] FixedTexts(IElement card) =>
        [.. FixedClasses.Select(name => Assert.Single(card.QuerySelectorAll($"[class='{name}']")).TextContent)];

    private static IEnumerable<(string? Address, string Text)> Links(IElement card) =>
        card.QuerySelectorAll("a").Select(link => (link.GetAttribute("href"), link.TextContent));
}
