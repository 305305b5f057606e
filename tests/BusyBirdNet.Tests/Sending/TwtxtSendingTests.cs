using System.IO.Compression;
using System.Net;
using BusyBirdNet.Access;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Tests.Sending.StandIns;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Sending;

public sealed class TwtxtSendingTests : SendingTest
{
    private string Url => $"{Server.Address}twtxt.txt";

    private string Settings => $$""" "Twtxt": { "Nick": "me", "Url": "{{Url}}", "Description": "A bird" } """;

    [Fact]
    public async Task Posts_and_replies_go_into_the_owners_file_and_come_back_through_a_source()
    {
        Assert.Equal(HttpStatusCode.NotFound, (await Api.GetAsync("twtxt.txt")).Status);
        await Server.RestartAsync(Settings, samePort: true);
        var other = await NetworkAsync();
        other.On(
            "GET /twtxt.txt",
            "# nick = wren\n# url = https://example.com/twtxt.txt\n"
                + "2025-04-29T12:00:00Z\tHello World!\n2025-04-29T13:00:00Z\t(#om5qesa) More\n"
        );
        await FollowAsync(PausedSource("twtxt", other.Url("/twtxt.txt")));
        var (answer, root) = await Api.IdsAsync() is [var first, var second] ? (first, second) : default;

        const string TwoLines = "One\n2020-01-01T00:00:00Z\ttwo";
        var posted = Result((await SendKeyedPostAsync("k", TwoLines)).Ok);
        Assert.Equal("sent-before", Outcomes(await SendKeyedPostAsync("k", TwoLines)));
        await SendReplyToAsync(answer, "Yes");
        Assert.Equal(["Hello World!", "More", "@wren Yes"], await ThreadAsync(root));

        await Server.RestartAsync(Settings, samePort: true);
        var lines = (await Api.GetAsync("twtxt.txt")).Text.Split('\n');
        Assert.Equal(["# nick = me", $"# url = {Url}", "# description = A bird"], lines[..3]);
        Assert.Equal(
            ["One\u20282020-01-01T00:00:00Z two", $"(#om5qesa) @<wren {other.Url("/twtxt.txt")}> Yes"],
            lines[3..^1].Select(line => line.Split('\t', 2)[1])
        );
        Assert.All(lines[3..^1], line => Assert.Matches(@"^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ\t", line));

        await FollowAsync(PausedSource("twtxt", Url));
        var own = (await Api.GetAsync("timelines/home/statuses.json?q=two")).Json.Items("statuses").Single();
        Assert.Equal(posted.Text("id"), own.Field("busybird").Field("original").Text("id"));
        Assert.Equal("failed", Outcomes(await SendAsync(new { action = "delete", status = root })));
        await DoAsync(own.Text("id")!, "delete");
        Assert.DoesNotContain("One", (await Api.GetAsync("twtxt.txt")).Text, StringComparison.Ordinal);
        Assert.Equal(["@wren Yes", "More", "Hello World!"], await TextsAsync());
    }

    [Fact]
    public async Task The_file_is_open_to_strangers_and_in_a_backup_and_a_limited_token_cannot_write_to_it()
    {
        await Server.RestartAsync($$""" {{Settings}}, "Password": "correct horse" """, samePort: true);
        Api.WithToken(Server.NewToken(Scope.Send, "home"));
        var limited = await SendAsync(new { action = "post", text = "No" });
        limited.AssertRefused(HttpStatusCode.BadRequest, "No account can post");
        Api.WithToken(Server.NewToken(Scope.Send));
        await SendAsync(new { action = "post", text = "Kept for good" });

        var file = await Api.WithToken(null).GetAsync("twtxt.txt");
        Assert.EndsWith("\tKept for good\n", file.Text, StringComparison.Ordinal);

        var unchanged = await Api.With("If-None-Match", file.Message.Headers.ETag!.Tag).GetAsync("twtxt.txt");
        Assert.Equal(HttpStatusCode.NotModified, unchanged.Status);

        using var backup = await Api.WithToken(Server.NewToken(Scope.Admin)).Http.PostAsync("api/backup", null);
        using var archive = new ZipArchive(await backup.Content.ReadAsStreamAsync());
        Assert.Contains(archive.Entries, entry =>
            new StreamReader(entry.Open()).ReadToEnd().Contains("Kept for good", StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task It_is_registered_as_the_registry_documents_but_at_no_private_address_that_the_owner_did_not_name()
    {
        await Server.RestartAsync(Settings, samePort: true);
        var registry = await NetworkAsync();
        registry.On("POST /api/plain/users", "OK");
        var request = new { action = "register", registry = registry.Url("/api/") };
        (await SendAsync(request)).AssertRefused(HttpStatusCode.BadGateway, "is a private address");
        Assert.Empty(registry.Site.Requests);

        await FollowAsync(PausedSource("twtxt-registry", registry.Url("/api/")), read: false);
        Assert.Equal("sent", Outcomes(await SendAsync(request)));
        Assert.Equal([$"POST /api/plain/users?url={Url}&nickname=me"], registry.WrittenLines);
        registry.On("POST /api/plain/users", new Answer(400, "Bad Request: `nickname` is taken"));
        var taken = await SendAsync(request);
        taken.AssertRefused(HttpStatusCode.BadGateway, "It said: Bad Request: `nickname` is taken");
        registry.On("POST /api/plain/users", Answer.Cut);
        Assert.Equal("unknown", Outcomes(await SendAsync(request)));
    }

    [Fact]
    public async Task A_nick_without_an_address_stops_the_start()
    {
        var refusal = await Assert.ThrowsAsync<RefusedException>(() =>
            TestServer.StartAsync(""" "Twtxt": { "Nick": "me" } """)
        );
        Assert.Contains("Twtxt.Url: it is missing", refusal.Message, StringComparison.Ordinal);
    }

    private static object PausedSource(string type, string url) =>
        new
        {
            type,
            url,
            paused = true,
        };
}
