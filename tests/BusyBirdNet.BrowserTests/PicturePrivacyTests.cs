using System.Text.Json;
using BusyBirdNet.Tests.Sources;

namespace BusyBirdNet.BrowserTests;

public sealed class PicturePrivacyTests(Chromium chromium) : BrowserTest(chromium)
{
    private const string Drawing = """
        <svg xmlns="http://www.w3.org/2000/svg" width="200" height="100">
          <script>document.documentElement.setAttribute('data-ran', '')</script>
          <image href="SITE/beacon" width="9" height="9"/>
        </svg>
        """;

    [Fact]
    public async Task A_picture_is_shown_and_enlarged_through_the_server_and_runs_nothing_in_a_tab_of_its_own()
    {
        await using var site = await StandInSite.StartAsync();
        string Picture(string name) =>
            site.Serve($"/{name}.svg", Drawing.Replace("SITE", site.Url("")), "image/svg+xml");

        var html = $"""<a href="{Picture("large")}"><img src="{Picture("small")}" alt="An owl"></a>""";
        await Api.AddAsync(JsonSerializer.Serialize(new { text = "Birds", busybird = new { html } }));
        var page = await ReadAsync();

        await page.GetByAltText("An owl").ClickAsync();
        var large = page.Locator("#bb-lightbox img");
        await Expect(large).ToHaveJSPropertyAsync("naturalWidth", 200);
        await page.GotoAsync(await large.EvaluateAsync<string>("image => image.src"));

        Assert.Equal(
            "svg",
            await page.EvaluateAsync<string>("document.querySelector('svg:not([data-ran])').localName")
        );
        Assert.Equal(["/large.svg", "/small.svg"], site.Requests.Select(request => request.Path).Order());
        Assert.All(site.Requests, request => Assert.StartsWith("BusyBirdNet/", request.Headers["User-Agent"]));
    }
}
