using System.Net;
using Bunit;
using BusyBirdNet.Access;
using BusyBirdNet.Dashboard.Managing;
using BusyBirdNet.Tests.Dashboard;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Access;

public sealed class TokenTests : ComponentTest
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task The_command_makes_lists_and_revokes_a_token_that_works_as_Bearer_and_as_a_Basic_password(
        bool throughServer
    )
    {
        await Server.RestartAsync("""  "Password": "correct horse" """);
        string[] where = throughServer
            ? ["--server", Server.Address.AbsoluteUri, "--token", Server.NewToken(Scope.Admin)]
            : ["--data", Server.Folder.Path];
        string[] create = ["token", "create", "cron job", "--scope", "write", "--timeline", "home", .. where];
        var created = await ServerProcess.RunAsync(create);
        var secret = created.Output.Trim();
        Assert.Equal(1, await Api.WithToken(secret).AddAsync("{}"));

        // As an old client does: first without the password, then with it when asked.
        using var old = new HttpClient(
            new SocketsHttpHandler { Credentials = new NetworkCredential("anyone", secret) }
        );
        var statuses = await old.GetStringAsync(new Uri(Server.Address, "timelines/home/statuses.json"));
        Assert.Contains("busybird://home/", statuses);

        var listed = (await ServerProcess.RunAsync(["token", "list", .. where])).Output;
        Assert.Contains("write  cron job  ('home')", listed);
        Assert.DoesNotContain(secret, listed + await File.ReadAllTextAsync(Server.Folder.File("access.json")));

        Assert.Equal(0, (await ServerProcess.RunAsync(["token", "revoke", "cron job", .. where])).Code);
        (await Api.GetAsync("api/timelines")).AssertRefused(HttpStatusCode.Unauthorized, "revoked");

        var revokedAgain = await ServerProcess.RunAsync(["token", "revoke", secret, .. where]);
        Assert.Equal((1, "", "There is no token with that id or name." + Environment.NewLine), revokedAgain);
    }

    [Fact]
    public async Task The_settings_page_shows_a_token_once_and_revokes_it()
    {
        var page = Context.Render<TokenList>();
        await TypeAsync(page, "What it is for", "phone");
        await TypeAsync(page, "It may", "Write");
        await page.Find("input[type=checkbox]").ChangeAsync(new() { Value = true });
        await SubmitAsync(page);
        var secret = page.Find(".bb-secret").TextContent;
        Assert.True(Server.Get<Tokens>().Find(secret) is { Name: "phone", Scope: Scope.Write, Timelines: ["home"] });
        Assert.DoesNotContain(secret, Context.Render<TokenList>().Markup);

        await PressAsync(page, "Revoke");
        await PressAsync(page, "Revoke it");
        Assert.Null(Server.Get<Tokens>().Find(secret));
    }
}
