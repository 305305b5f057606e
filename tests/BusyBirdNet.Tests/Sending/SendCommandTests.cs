using System.Text;
using BusyBirdNet.Tests.Sending.StandIns;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Sending;

public sealed class SendCommandTests : SendingTest
{
    [Fact]
    public async Task It_replies_reads_a_thread_and_takes_each_networks_words_and_fields()
    {
        var mastodon = new StandInMastodon(await NetworkAsync());
        var site = await NetworkAsync();
        mastodon.Add("wren", "Hello", warning: "birds");
        await FollowAsync(mastodon.Source());
        await FollowAsync(new StandInTenCenturies(site).Source);

        var replied = await RunAsync(
            ["reply", mastodon.StatusId(101), "--warning", ""],
            [.. Encoding.Unicode.GetPreamble(), .. Encoding.Unicode.GetBytes("鳥\r\nsings\r\n")]
        );
        Assert.Equal(
            (0, $"@me · {mastodon.Api.Host}: Sent.  102  {mastodon.Api.Url("/@me/102")}"),
            (replied.Code, replied.Output.Trim())
        );

        var thread = await RunAsync(["thread", mastodon.StatusId(101)]);
        Assert.Contains("me: @wren 鳥", thread.Output, StringComparison.Ordinal);
        await RunAsync(["boost", "102", "--remote", "-a", "mastodon"]);
        string[] bookmark =
        [
            "post",
            "Read this",
            "-a",
            "@elf",
            "--type",
            "bookmark",
            "--source-url",
            "https://a.example/",
            "--source-title",
            "A",
        ];
        await RunAsync(bookmark);
        var misspelt = await RunAsync(["post", "--agian", "-a", "@elf"]);
        Assert.Contains("Unknown option '--agian'", misspelt.Errors, StringComparison.Ordinal);

        Assert.Equal(
            [
                "POST /api/v1/statuses status=@wren 鳥\nsings&in_reply_to_id=101&visibility=public",
                "POST /api/v1/statuses/102/reblog",
            ],
            mastodon.Api.WrittenLines
        );
        Assert.Equal(
            [
                "POST /api/posts/write content=Read this&post_type=post.bookmark"
                    + "&source_url=https://a.example/&source_title=A",
            ],
            site.WrittenLines
        );
    }

    [Fact]
    public async Task A_failure_gives_the_key_with_which_to_try_again()
    {
        var site = await NetworkAsync();
        await FollowAsync(new StandInTenCenturies(site).Source, read: false);
        site.RefuseNext("POST /api/posts/write", new Answer(504, ""));
        var first = await RunAsync(["post", "Hello"]);
        Assert.Equal(1, first.Code);
        Assert.Contains("It is unknown whether this arrived", first.Output, StringComparison.Ordinal);

        var key = first.Errors.Split("--key ")[1].Split(',')[0];
        Assert.Equal((1, 1), ((await RunAsync(["post", "Hello", "--key", key])).Code, site.Writes.Count));
        Assert.Equal((0, 2), ((await RunAsync(["post", "Hello", "--key", key, "--again"])).Code, site.Writes.Count));
    }

    [Fact]
    public async Task Pictures_go_with_their_descriptions_and_need_no_text()
    {
        var mastodon = new StandInMastodon(await NetworkAsync());
        await FollowAsync(mastodon.Source(), read: false);
        using var folder = new ScratchFolder();
        var tern = folder.File("tern");
        var gull = folder.File("gull");
        await File.WriteAllTextAsync(tern, "GIF89a tern", TestContext.Current.CancellationToken);
        await File.WriteAllTextAsync(gull, "GIF89a gull", TestContext.Current.CancellationToken);

        var sent = await RunAsync(["post", "--picture", tern, "--alt", "An Arctic 鳥", "--picture", gull]);

        Assert.Equal((0, ""), (sent.Code, sent.Errors));
        var writes = mastodon.Api.Writes;
        Assert.Matches("(?s)\"description\"\r\n\r\nAn Arctic 鳥\r\n.*image/gif\r\n\r\nGIF89a tern\r\n", writes[0].Body);
        Assert.DoesNotContain("description", writes[1].Body, StringComparison.Ordinal);
        Assert.Equal("POST /api/v1/statuses status=&media_ids[]=1&media_ids[]=2", writes[2].ToString());
    }

    private Task<(int Code, string Output, string Errors)> RunAsync(string[] arguments, byte[]? input = null) =>
        ServerProcess.RunAsync(["send", .. arguments, "--server", Server.Address.AbsoluteUri], input ?? []);
}
