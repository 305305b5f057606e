using System.Net;
using System.Text;
using BusyBirdNet.Tests.Api;

namespace BusyBirdNet.Tests.Dashboard;

/// <summary>What the server sends before any script has run.</summary>
public sealed class PageTests : ServerTest
{
    [Fact]
    public async Task The_first_paint_holds_the_statuses_at_each_of_BusyBirds_addresses_and_acks_nothing()
    {
        await Api.AddManyAsync(2);
        string[] paths =
        [
            "",
            "index.html",
            "all",
            "timelines/home",
            "timelines/home/",
            "timelines/home/index.html",
            "timelines/home/index.htm",
        ];
        foreach (var path in paths)
        {
            var page = await Api.GetAsync(path);
            Assert.Contains("Status s1", page.Ok.Text);

            var policy = Assert.Single(page.Message.Headers.GetValues("Content-Security-Policy"));
            Assert.Contains("script-src 'self';", policy);
        }

        Assert.Empty(await Api.IdsAsync("ack_state=acked"));
    }

    [Fact]
    public async Task An_unknown_timeline_is_a_404_page()
    {
        var page = await Api.GetAsync("timelines/%3Cb%3Enone");
        Assert.Equal(HttpStatusCode.NotFound, page.Status);
        Assert.Contains("&lt;b&gt;none", page.Text);
    }

    [Fact]
    public async Task The_users_stylesheet_is_linked_once_it_exists()
    {
        Assert.DoesNotContain("href=\"custom.css", (await Api.GetAsync("")).Text);
        await File.WriteAllTextAsync(Server.Folder.File("custom.css"), "h1::after { content: '鳥' }", Encoding.Unicode);
        Assert.Contains("href=\"custom.css", (await Api.GetAsync("")).Text);
        Assert.Equal("h1::after { content: '鳥' }", (await Api.GetAsync("custom.css")).Text);
    }

    [Fact]
    public async Task An_ack_kept_for_another_data_folder_is_refused()
    {
        await Api.AddManyAsync(1);
        using var request = new HttpRequestMessage(HttpMethod.Post, "ui/elsewhere/mark")
        {
            Content = new StringContent("""{"keys":[1],"acked":true}""", null, "application/json"),
        };
        (await Api.SendAsync(request)).AssertRefused(HttpStatusCode.Conflict, "another data folder");
        Assert.Empty(await Api.IdsAsync("ack_state=acked"));
    }
}
