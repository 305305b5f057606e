using BusyBirdNet.Sources;

namespace BusyBirdNet.Tests.Sources.Networks;

public class TenCenturiesTests : FakeClockTest
{
    [Fact]
    public async Task Articles_bookmarks_and_notes_are_read_with_false_for_absent()
    {
        var source = await ServeAsync(
            """
            {"guid":"a","type":"post.article","title":"🦉 Owls","content":"<p>See <a href='/x'>this</a>, @bo</p>","privacy":"visibility.private","canonical_url":"https://a.example/a","publish_unix":1700000003,
             "tags":[{"name":"night"}],"mentions":[{"guid":"g","name":"@bo"}],"meta":{"geo":{"latitude":false,"longitude":false,"description":"The hide"}},"persona":{"as":"@ann","name":"Ann"}},
            {"guid":"b","type":"post.quotation","title":false,"content":"<blockquote>Hoo</blockquote>","meta":{"source":{"url":"https://d.example/","title":"D","summary":false}},"publish_unix":1700000002},
            {"guid":"c","content":false,"text":"Note","reply_to":"https://a.example/note/8b6a9883-cd09-4c03-2364-000000000000","meta":false,"tags":false,"mentions":false,"persona":false,"publish_at":"2023-11-14T22:13:21Z"}
            """
        );
        await RefreshAsync(source);

        var statuses = Statuses();
        var article = statuses[0]
            .At(
                "text",
                "user.screen_name",
                "busybird.tags.0",
                "entities.user_mentions.0.id",
                "place.full_name",
                "busybird.visibility"
            );
        Assert.Equal("🦉 Owls\n\nSee this, @bo | ann | night | g | The hide | private", article);
        Assert.Equal(["this", "@bo"], [.. statuses[0].Covered("urls"), .. statuses[0].Covered("user_mentions")]);
        Assert.Equal(
            "Hoo |  | D | https://d.example/",
            statuses[1].At("text", "busybird.title", "busybird.card.title", "entities.urls.0.url")
        );
        Assert.EndsWith(
            ":8b6a9883-cd09-4c03-2364-000000000000 | Note",
            statuses[2].At("in_reply_to_status_id", "text")
        );
        Assert.Contains("post.note%2Cpost.article%2Cpost.bookmark%2Cpost.quotation", Site.Requests[0].Query);
    }

    [Fact]
    public async Task An_expired_post_goes_on_time_even_if_the_site_is_down()
    {
        var expiry = Time.GetUtcNow().AddMinutes(5);
        var source = await ServeAsync(
            $$"""{"guid":"a","text":"brief","expires_unix":{{expiry.ToUnixTimeSeconds()}} },{"guid":"b","text":"stays"},{"guid":"c","text":"gone","expires_unix":1700000000}"""
        );
        await ChangeAsync(source, new { paused = false });
        await Until(() => Health(source).NextPoll == expiry);
        Assert.Equal(["brief", "stays"], Texts().Order());

        await RestartAsync();
        Site.Fail("/api/posts/global", 500);
        Time.SetUtcNow(expiry);
        await FailureOf(source);

        Assert.Equal(["stays"], Texts());
    }

    [Fact]
    public async Task An_error_in_meta_is_shown_without_the_token()
    {
        Site.Serve(
            "/api/posts/global",
            """{"meta":{"code":400,"text":"No such\ntimeline for hunter2"},"data":false}"""
        );

        var settings = new SourceSettings
        {
            Type = "10centuries",
            Url = Site.Url("/"),
            Stream = "global",
            Token = "hunter2",
        };
        var failure = await FailureOf(await AddAsync(settings));

        Assert.EndsWith("It said: No such timeline for ***", failure.Message);
    }

    private Task<Source> ServeAsync(string posts)
    {
        var url = Site.Serve("/api/posts/global", $$"""{"meta":{"code":200,"text":false},"data":[{{posts}}]}""");
        return AddAsync(new SourceSettings { Url = url });
    }
}
