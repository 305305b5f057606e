using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Tests.Sending.StandIns;
using static BusyBirdNet.Tests.Sending.StandIns.StandInTenCenturies;

namespace BusyBirdNet.Tests.Sending;

public sealed class TenCenturiesSendingTests : SendingTest
{
    private StandInApi api = null!;

    [Fact]
    public async Task Each_type_of_post_is_published_with_all_that_it_may_have()
    {
        await StartAsync();
        await SendAsync(new { action = "post", text = "Note" });
        var bookmark = new
        {
            action = "post",
            text = "Mark",
            type = "bookmark",
            sourceUrl = "https://a.example/",
            sourceTitle = "A",
            visibility = "none",
        };
        await SendAsync(bookmark);
        var quotation = new
        {
            action = "post",
            text = "Quote",
            type = "quotation",
            sourceUrl = "https://a.example/",
            sourceTitle = "A",
            place = "The sofa",
        };
        await SendAsync(quotation);
        var article = new
        {
            action = "post",
            text = "Long",
            type = "article",
            title = "T",
            visibility = "private",
            tags = new[] { "tea", " green tea" },
            publishAt = "2099-01-01T09:00+09:00",
            expiresAt = "2099-02-01T00:00Z",
            slug = "t",
            canonicalUrl = "/t",
            channel = "c",
            persona = "p",
            latitude = 35.5,
            longitude = "-139",
            altitude = 12,
        };
        await SendAsync(article);
        Assert.Equal(
            [
                "POST /api/posts/write content=Note&post_type=post.note",
                "POST /api/posts/write content=Mark&post_type=post.bookmark&post_privacy=visibility.none"
                    + "&source_url=https://a.example/&source_title=A",
                "POST /api/posts/write content=Quote&post_type=post.quotation&source_url=https://a.example/"
                    + "&source_title=A&geo_description=The sofa&post_geo=The sofa",
                "POST /api/posts/write content=Long&post_type=post.article&post_privacy=visibility.private&title=T"
                    + "&tags=tea,green tea&publish_at=2099-01-01T00:00:00Z&expires_at=2099-02-01T00:00:00Z"
                    + "&post_slug=t&canonical_url=/t&channel_guid=c&persona_guid=p"
                    + "&geolatitude=35.5&geolongitude=-139&geoaltitude=12"
                    + "&geo_latitude=35.5&geo_longitude=-139&geo_altitude=12",
            ],
            api.WrittenLines
        );
        Assert.All(api.All, request => Assert.Equal("TKN_abc", request.Headers["Authorization"]));
    }

    [Fact]
    public async Task Each_action_on_a_post_is_the_documented_request_and_an_update_keeps_what_it_does_not_name()
    {
        var site = await StartAsync();
        var status = site.StatusId;
        var path = $"/api/posts/{Post}";
        Assert.Equal("green", (await ReadAsync("post", status)).Json.Text("pin"));
        Assert.Equal(["Old title\n\nA *private* word"], await ThreadAsync(status));
        Assert.Equal([$"GET {path}", $"GET {path}/thread"], api.All.TakeLast(2).Select(request => request.Line));

        await Api.PostAsync("timelines/home/star.json", $$"""{"ids":["{{status}}"]}""");
        await Api.PostAsync("timelines/home/pin.json", $$"""{"ids":["{{status}}"],"color":"blue"}""");
        Assert.Empty(api.Writes);

        await SendReplyToAsync(status, "And");
        await DoAsync(status, "like", "unlike", "pin", "unpin");
        var pin = new
        {
            action = "pin",
            status,
            color = "orange",
        };
        await SendAsync(pin);
        Assert.Equal("orange", (await ReadAsync("post", status)).Json.Text("pin"));

        var edit = new
        {
            action = "edit",
            status,
            title = "New title",
            tags = "",
        };
        await SendAsync(edit);
        await DoAsync(status, "delete");
        Assert.Equal(
            [
                $"POST /api/posts/write content=And&post_type=post.note&post_privacy=visibility.private"
                    + $"&reply_to={api.Url($"/note/{Post}")}",
                $"POST {path}/star persona_guid={Persona}",
                $"DELETE {path}/star?persona_guid={Persona}",
                $"POST {path}/pin value=pin.blue&persona_guid={Persona}",
                $"DELETE {path}/pin?persona_guid={Persona}",
                $"POST {path}/pin value=pin.orange&persona_guid={Persona}",
                $"POST {path}/write content=A *private* word&post_type=post.article&post_privacy=visibility.private"
                    + "&reply_to=https://blog.example/a&title=New title"
                    + $"&publish_at=2023-11-14T22:13:20Z&expires_at=2100-01-01T00:00:00Z"
                    + $"&post_slug=first-title&persona_guid={Persona}&geo_description=The shed&post_geo=The shed",
                $"DELETE {path}",
            ],
            api.WrittenLines
        );
    }

    [Fact]
    public async Task An_edit_resends_what_the_server_would_delete_and_is_refused_if_the_slug_is_unknown()
    {
        var site = await StartAsync();
        var article = site.Own();
        article["meta"] = JsonNode.Parse(
            """
            { "post": { "summary": "In short", "author": "Elf" },
              "episode": { "file": "https://cdn.example/1.mp3", "summary": "Talk", "number": 12, "time": "01:02:03",
                           "explicit": "n", "mime": "audio/mpeg" } }
            """
        );
        api.On($"GET /api/posts/{Post}", Envelope(new[] { article }));

        await SendEditOfAsync(site.StatusId, "Mended");
        article.Remove("slug");
        var refused = await SendEditOfAsync(site.StatusId, "Again");

        Assert.EndsWith(
            $"&post_slug=first-title&persona_guid={Persona}&post_summary=In short&post_author=Elf"
                + "&episode_url=https://cdn.example/1.mp3&episode_summary=Talk&episode_number=12"
                + "&episode_time=01:02:03&explicit=n",
            Assert.Single(api.WrittenLines)
        );
        refused.AssertRefused(HttpStatusCode.BadGateway, "would change its address");
    }

    [Fact]
    public async Task A_post_is_quoted_with_pictures_and_its_author_is_followed_muted_and_blocked()
    {
        const string Author = "bbbbbbbb-bbbb-cccc-dddd-eeeeeeeeeeee";
        api = await NetworkAsync();
        var site = new StandInTenCenturies(api);
        var post = site.Own();
        post["privacy"] = "visibility.public";
        post["persona"] = new JsonObject { ["guid"] = Author };
        api.On("GET /api/posts/home", Envelope(new[] { post }));
        api.On("POST /api/files/upload", Envelope(new { files = new[] { new { cdn_url = "//cdn.example/a.gif" } } }));
        var expected = new List<string>();
        foreach (var relation in (string[])["follow", "mute", "block"])
        {
            var path = $"/api/account/{Author}/{relation}";
            api.On($"POST {path}", Envelope(new { guid = Author }));
            api.On($"DELETE {path}", Envelope(new { guid = Author }));
            expected.AddRange($"POST {path} persona_guid={Persona}", $"DELETE {path}?persona_guid={Persona}");
        }

        await FollowAsync(site.Source);
        var picture = new { data = Convert.ToBase64String("GIF89a"u8), alt = "A [tern]" };

        await SendAsync(
            new
            {
                action = "quote",
                status = site.StatusId,
                text = "Look",
                pictures = new[] { picture, picture },
            }
        );
        await DoAsync(site.StatusId, "follow", "unfollow", "mute", "unmute", "block", "unblock");

        var fileNames = api.Writes.Take(2).Select(upload => upload.Body.Split("filename=")[1].Split(';')[0]);
        Assert.Distinct(fileNames);
        const string Image = "![A (tern)](http://cdn.example/a.gif)";
        var quotation =
            $"POST /api/posts/write content=Look\n\n{Image}\n\n{Image}&post_type=post.quotation"
            + $"&source_url={api.Url($"/note/{Post}")}&source_title=Old title";
        Assert.Equal([quotation, .. expected], api.WrittenLines.Skip(2));
        Assert.Single(await Api.IdsAsync("q=likes:3"));
    }

    [Fact]
    public async Task Any_other_request_has_the_bare_token_and_fails_by_the_code_in_its_envelope()
    {
        await StartAsync();
        api.On("GET /api/account/me", Envelope(false, 403, "Sign in"));

        var reply = await Api.PostAsync(
            "api/call",
            """{"account":"10centuries","method":"GET","path":"api/account/me"}"""
        );

        reply.AssertRefused(HttpStatusCode.BadGateway, "answered 403");
        Assert.All(api.All, request => Assert.Equal("TKN_abc", request.Headers["Authorization"]));
    }

    [Fact]
    public async Task Any_page_can_be_answered_and_what_the_site_would_misread_is_refused()
    {
        var site = await StartAsync();
        await Api.AddAsync("""{"id":"item","busybird":{"status_permalink":"https://blog.example/b"}}""");
        var reply = new
        {
            action = "reply",
            status = "item",
            accounts = new[] { "10centuries" },
            text = "Well said",
        };
        await SendAsync(reply);

        (object Request, string Cause)[] bad =
        [
            (PostWith(new { type = "bookmark" }), "needs the address and the title"),
            (PostWith(new { type = "poem" }), "Type must be one of note, article, bookmark, quotation, not 'poem'"),
            (PostWith(new { latitude = "35,5", longitude = 1 }), "Latitude must be a number from -90 to 90"),
            (PostWith(new { latitude = 35 }), "both latitude and longitude"),
            (PostWith(new { expiresAt = "2099-01-01 10:00" }), "a time with its zone"),
            (PostWith(new { expiresAt = "2001-01-01T00:00Z" }), "has passed"),
            (PostWith(new { expiresAt = "1h", publishAt = "2h" }), "cannot expire before"),
            (PostWith(new { tags = new string('t', 129) }), "at most 128 characters"),
            (new { action = "pin", status = site.StatusId }, "The color must be one of red"),
            (new { action = "repost", status = site.StatusId }, "cannot repost"),
        ];
        foreach (var (request, cause) in bad)
        {
            (await SendAsync(request)).AssertRefused(HttpStatusCode.BadRequest, cause);
        }

        Assert.Equal("https://blog.example/b", Assert.Single(api.Writes).Form("reply_to"));
    }

    [Fact]
    public async Task A_refusal_in_the_envelope_is_shown_with_its_list_and_silence_is_left_to_the_reader()
    {
        await StartAsync();
        await AssertRefusalAndSilenceAsync(
            api,
            Post,
            new Answer(200, Envelope(false, 400, "No text", new[] { "No text", "No channel" })),
            "No text; No channel",
            hasKeys: false
        );
    }

    private static JsonElement PostWith(object fields)
    {
        var post = JsonSerializer.SerializeToElement(new { action = "post", text = "x" });
        return SettingsJson.Overlay(post, JsonSerializer.SerializeToElement(fields));
    }

    private async Task<StandInTenCenturies> StartAsync()
    {
        api = await NetworkAsync();
        var site = new StandInTenCenturies(api);
        await FollowAsync(site.Source);
        return site;
    }
}
