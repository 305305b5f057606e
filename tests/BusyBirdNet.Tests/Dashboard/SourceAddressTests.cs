using Bunit;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Dashboard.Managing;
using BusyBirdNet.Exchange;
using BusyBirdNet.Sources;
using BusyBirdNet.Tests.Sources;

namespace BusyBirdNet.Tests.Dashboard;

public sealed class SourceAddressTests : ComponentTest
{
    private const string AddressField = "Address of a site or feed";

    [Fact]
    public async Task The_form_offers_a_pages_feeds_and_adds_the_chosen_one()
    {
        await using var site = await StandInSite.StartAsync();
        var whole = site.Serve("/feed", StandInSite.Rss("one", "two"));
        var section = site.Serve("/owls/feed", StandInSite.Rss("owl"));
        const string Link = "<link rel=alternate type=application/rss+xml";
        var page = site.Serve("/owls/", $"{Link} href=/feed>{Link} href=feed>");
        var form = Context.Render<AddSource>();

        await TypeAsync(form, AddressField, page.Replace("http://", ""));
        await SubmitAsync(form);
        await ShowsAsync(form, ".bb-preview .bb-grow .bb-hint", $"1 item at {section}");
        await TypeAsync(form, "Feed", whole);
        await PressAsync(form, "Add to home");

        Assert.Equal(whole, Assert.Single(Server.Get<SourceCatalog>().All).Settings.Url);
    }

    [Fact]
    public async Task The_form_offers_to_pin_a_certificate()
    {
        await using var secure = await SecureSite.StartAsync();
        var form = Context.Render<AddSource>();

        await TypeAsync(form, AddressField, secure.Url);
        await SubmitAsync(form);
        await PressAsync(form, "Trust this certificate");
        await PressAsync(form, "Add to home");

        var listed = (await Api.GetAsync("api/sources")).Json[0];
        Assert.Equal("sha256:" + Convert.ToHexStringLower(secure.Fingerprint), listed.Text("certificate"));
    }

    [Fact]
    public async Task The_list_and_the_export_hide_the_same_keys_and_the_export_says_so_and_can_keep_them()
    {
        string[] urls =
        [
            "https://a.example/HowToMendYourOwnBoat",
            "https://b.example/f?jwt=hunter2",
            "https://c.example/private/hunter2/rss",
            "https://ann:hunter2@d.example/f",
        ];
        foreach (var url in urls)
        {
            (
                await Api.PostAsync("api/timelines/home/sources", $$"""{"url":"{{url}}","paused":true}""")
            ).EnsureSuccess();
        }

        var listed = (await Api.GetAsync("api/sources")).Text;
        var exported = (await Api.GetAsync("api/sources.opml")).Text;
        var whole = (await Api.GetAsync("api/sources.opml?secrets=1")).Text;
        string[] omissions =
        [
            "b.example is exported without the parameter jwt.",
            "c.example is exported without the path from its key on.",
            "d.example is exported without its login.",
        ];

        Assert.All([listed, exported], text => Assert.Contains(urls[0], text));
        Assert.DoesNotContain("hunter2", listed + exported);
        Assert.Equal(
            omissions,
            OpmlExport.ReadOmissions(new MemoryStream(System.Text.Encoding.UTF8.GetBytes(exported)))
        );
        Assert.Equal(string.Join(" | ", omissions), Text(Context.Render<ImportExport>().FindAll("li")));
        Assert.All(urls, url => Assert.Contains($"xmlUrl=\"{url}\"", whole));
        Assert.DoesNotMatch("incomplete|omitted", whole);
    }
}
