using Bunit;
using BusyBirdNet.Access;
using BusyBirdNet.Dashboard.Managing;
using BusyBirdNet.Tests.Dashboard;

namespace BusyBirdNet.Tests.GoogleReader;

public sealed class ConnectAppTests : ComponentTest
{
    [Fact]
    public async Task The_form_shows_the_public_address_and_a_token_with_the_chosen_threshold()
    {
        await Server.RestartAsync(""" "Password": "correct horse", "PublicUrl": "https://example.org/" """);
        var list = Context.Render<TokenList>();
        var page = Context.Render<ConnectApp>();

        await TypeAsync(page, "The app gets", "2");
        await SubmitAsync(page);

        var shown = page.FindAll(".bb-secret").Select(value => value.TextContent).ToList();
        Assert.Equal("https://example.org/api/greader.php", shown[0]);
        Assert.True(Server.Get<Tokens>().Find(shown[1]) is { Name: "Phone", Scope: Scope.Write, Threshold: 2 });
        await ShowsAsync(list, "h3", "Phone write");
        await PressAsync(page, "Done");
        Assert.DoesNotContain(shown[1], page.Markup);
        Assert.Contains("Phone 2", page.Markup);
    }
}
