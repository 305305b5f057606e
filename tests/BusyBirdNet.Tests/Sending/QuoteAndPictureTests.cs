using System.Net;
using BusyBirdNet.Tests.Sending.StandIns;

namespace BusyBirdNet.Tests.Sending;

public sealed class QuoteAndPictureTests : SendingTest
{
    [Fact]
    public async Task An_account_elsewhere_quotes_by_a_link_and_nobody_quotes_what_is_private()
    {
        var mastodon = new StandInMastodon(await NetworkAsync());
        var elsewhere = new StandInMastodon(await NetworkAsync());
        mastodon.Add("wren", "Terns", warning: "birds");
        mastodon.Add("wren", "For friends", visibility: "private");
        await FollowAsync(mastodon.Source());
        string[] accounts = [await FollowAsync(elsewhere.Source(), read: false)];

        var quoted = await SendAsync(
            new
            {
                action = "quote",
                status = mastodon.StatusId(101),
                text = "Look",
                accounts,
            }
        );
        var refused = await SendAsync(
            new
            {
                action = "quote",
                status = mastodon.StatusId(102),
                text = "Look",
            }
        );

        Assert.Equal("sent", Outcomes(quoted));
        var post = Assert.Single(elsewhere.Api.Writes);
        Assert.Equal(
            ($"Look {mastodon.Api.Url("/@wren/101")}", "birds"),
            (post.Form("status"), post.Form("spoiler_text"))
        );
        refused.AssertRefused(HttpStatusCode.BadRequest, "cannot be quoted");
        Assert.Empty(mastodon.Api.Writes);
    }

    [Fact]
    public async Task A_picture_that_is_none_or_that_the_account_cannot_take_stops_the_send()
    {
        await Server.RestartAsync(""" "Twtxt": { "Nick": "me", "Url": "https://me.example/twtxt.txt" } """);
        (string Data, string Cause)[] cases =
        [
            ("not base64!", "Picture 1 needs its file's bytes in base64"),
            (Convert.ToBase64String("<svg/>"u8), "Picture 1 is not a JPEG"),
            (Convert.ToBase64String("GIF89a"u8), "cannot send pictures"),
        ];

        foreach (var (data, cause) in cases)
        {
            var reply = await SendAsync(
                new
                {
                    action = "post",
                    text = "Look",
                    pictures = new[] { new { data } },
                }
            );
            reply.AssertRefused(HttpStatusCode.BadRequest, cause);
        }

        Assert.DoesNotContain("Look", (await Api.GetAsync("twtxt.txt")).Ok.Text);
    }
}
