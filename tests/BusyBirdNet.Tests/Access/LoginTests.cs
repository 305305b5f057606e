using System.Net;
using System.Text.RegularExpressions;
using BusyBirdNet.Core;
using BusyBirdNet.Dashboard.Login;
using BusyBirdNet.Tests.Api;
using BusyBirdNet.Tests.Support;
using BusyBirdNet.Web;

namespace BusyBirdNet.Tests.Access;

public sealed partial class LoginTests : ServerTest
{
    private const string Password = "correct horse";
    private const string Locked = $"""  "Password": "{Password}" """;

    [Theory]
    [InlineData("""  "Host": "0.0.0.0" """, "Listening on 0.0.0.0 needs an owner password; run busybird password")]
    [InlineData("""  "PublicUrl": "https://example.org/" """, "set BusyBird__Password in the environment")]
    public async Task A_server_that_others_could_reach_does_not_start_without_a_password(
        string settings,
        string expected
    )
    {
        var refusal = await Assert.ThrowsAsync<RefusedException>(() => Server.RestartAsync(settings));
        Assert.Contains(expected, refusal.Message);
    }

    [Fact]
    public async Task A_page_leads_through_the_form_and_back_and_never_to_another_site()
    {
        await Server.RestartAsync(Locked);
        var redirect = await Api.GetAsync("timelines/a%20b?x=1");
        var form = redirect.Message.Headers.Location!.OriginalString;
        Assert.Equal(HttpStatusCode.Unauthorized, (await LogInAsync(Api, "wrong", form)).Status);
        Assert.Equal(HttpStatusCode.BadRequest, (await Api.PostAsync(form, $"password={Password}")).Status);

        var reply = await LogInAsync(Api, Password, form);
        Assert.Equal("/timelines/a%20b?x=1", reply.Message.Headers.Location?.OriginalString);
        Assert.Contains("samesite=lax; httponly", Assert.Single(reply.Message.Headers.GetValues("Set-Cookie")));

        string[] otherSites = ["/other.example", "\\other.example", "\t/other.example", "//other.example"];
        foreach (var elsewhere in otherSites)
        {
            var onward = await Api.GetAsync($"login?next={Uri.EscapeDataString(elsewhere)}");
            Assert.Equal("/", onward.Message.Headers.Location?.OriginalString);
        }

        var foreign = await Api.With("Origin", "https://other.example").PostAsync("timelines/home/ack.json");
        foreign.AssertRefused(HttpStatusCode.Forbidden, "AllowedOrigins");
        Assert.DoesNotContain(Password, await File.ReadAllTextAsync(Server.Folder.File("access.json")));
    }

    [Fact]
    public async Task A_login_outlives_a_restart_but_not_a_logout_even_if_its_cookie_was_copied()
    {
        await Server.RestartAsync(Locked);
        var login = await LogInAsync(Api, Password);
        var cookie = login.Message.Headers.GetValues("Set-Cookie").Single().Split(';')[0];
        await Server.RestartAsync(Locked);
        using var other = new ApiClient(Server.Address);
        await LogInAsync(other, Password);

        var page = await Api.With("Cookie", cookie).GetAsync("settings");
        await Api.PostAsync("logout", FormToken(page.Ok));
        var loggedOut = await Api.GetAsync("api/timelines");
        var stillIn = await other.GetAsync("api/timelines");
        Assert.Equal((HttpStatusCode.Unauthorized, HttpStatusCode.OK), (loggedOut.Status, stillIn.Status));
    }

    [Fact]
    public async Task The_password_command_ends_what_is_open_while_the_server_runs()
    {
        foreach (var password in (string[])[Password, "another password"])
        {
            var poll = Api.GetAsync("timelines/home/updates/unacked_counts.json?total=0");
            await Waiting.UntilAsync(() => Server.Get<TimelineWatcher>().Waiting == 1);
            var changed = await ServerProcess.RunAsync(["password", "--data", Server.Folder.Path], password + "\r\n");
            Assert.Equal(0, changed.Code);

            // The client asks once more by itself when a kept connection is cut.
            var cut = await Record.ExceptionAsync(async () =>
                (await poll).AssertRefused(HttpStatusCode.Unauthorized, "token")
            );
            Assert.True(cut is null or HttpRequestException, cut?.ToString());
            Assert.Equal(HttpStatusCode.Redirect, (await LogInAsync(Api, password)).Status);
        }

        var tooShort = await ServerProcess.RunAsync(["password", "--data", Server.Folder.Path], "short\n");
        Assert.Contains("at least 8 characters", tooShort.Errors);
    }

    [Theory]
    [InlineData("127.0.0.1", HttpStatusCode.Redirect)]
    [InlineData("10.0.0.0/8", HttpStatusCode.TooManyRequests)]
    public async Task Guessing_is_slowed_for_each_client_and_only_a_trusted_proxy_can_name_the_client(
        string trusted,
        HttpStatusCode forAnotherClient
    )
    {
        await Server.RestartAsync($"""{Locked}, "TrustedProxies": ["{trusted}"]""");
        Api.With("X-Forwarded-For", "203.0.113.1");
        for (var attempt = 0; attempt < LoginRoutes.AttemptsPerMinute; attempt++)
        {
            Assert.Equal(HttpStatusCode.Unauthorized, (await LogInAsync(Api, "wrong")).Status);
        }

        Assert.Equal(HttpStatusCode.TooManyRequests, (await LogInAsync(Api, Password)).Status);
        Assert.Equal(forAnotherClient, (await LogInAsync(Api.With("X-Forwarded-For", "203.0.113.2"), Password)).Status);
    }

    [Fact]
    public async Task A_damaged_access_file_lets_nobody_in()
    {
        await Server.RestartAsync(Locked);
        await File.WriteAllTextAsync(Server.Folder.File("access.json"), "{}");
        (await Api.GetAsync("api/timelines")).AssertRefused(HttpStatusCode.ServiceUnavailable, "access.json");
    }

    private static async Task<Reply> LogInAsync(ApiClient browser, string password, string form = "login")
    {
        var page = await browser.GetAsync(form);
        return await browser.PostAsync(form, $"{FormToken(page)}&password={Uri.EscapeDataString(password)}");
    }

    private static string FormToken(Reply page) =>
        $"__RequestVerificationToken={HiddenToken().Match(page.Text).Groups[1].Value}";

    [GeneratedRegex("name=\"__RequestVerificationToken\" value=\"([^\"]+)\"")]
    private static partial Regex HiddenToken();
}
