using Bunit;
using BusyBirdNet.Dashboard.Managing;
using BusyBirdNet.Sources;
using BusyBirdNet.Tests.Sources;
using BusyBirdNet.Tests.Sources.Pages;

namespace BusyBirdNet.Tests.Dashboard;

public sealed class PageFormTests : ComponentTest
{
    [Fact]
    public async Task A_page_with_no_feed_is_proposed_and_the_preview_follows_the_list_and_the_selectors()
    {
        await using var site = await StandInSite.StartAsync();
        var form = Context.Render<AddSource>();
        await TypeAsync(
            form,
            "Address of a site or feed",
            site.Serve("/", NewsSite.Stories("terns owls"), "text/html")
        );
        await SubmitAsync(form);
        await ShowsAsync(form, ".bb-preview h3, .bb-title", "Harbour News | terns | owls");

        var lists = form.FindAll(".bb-wide option").Select(option => option.GetAttribute("value")!).ToList();
        await TypeAsync(form, "List", lists[1]);
        await ShowsAsync(form, ".bb-preview li:first-child .bb-title", "The most read story of last year");

        await TypeAsync(form, "Item", ".missing");
        await ShowsAsync(form, ".bb-problem", "The page does not match the selectors: nothing matches '.missing'.");
        await TypeAsync(form, "List", lists[0]);
        await TypeAsync(form, "Title", "p");
        await ShowsAsync(form, ".bb-title", "All about terns. | All about owls.");

        await ShowsAsync(form, ".bb-checkbox strong", "These items look cut short.");
        await PressAsync(form, "Add to home");
        var added = Assert.Single(Server.Get<SourceCatalog>().All).Settings;
        Assert.Equal(
            ("page", "article.story", "p", false),
            (added.Type, added.ItemSelector, added.TitleSelector, added.FullText)
        );
    }

    [Fact]
    public async Task Selectors_and_full_text_settings_survive_opml()
    {
        var catalog = Server.Get<SourceCatalog>();
        const string Settings = """
            {"Type":"page","Url":"https://a.example/","Paused":true,"ItemSelector":"ul > li[data-k=\"a&b\"]",
             "TitleSelector":"h2","LinkSelector":"a","DateSelector":"time","BodySelector":"p",
             "FullText":true,"FullTextKeep":"main","FullTextRemove":".share"}
            """;
        await Api.PostAsync("api/timelines/home/sources", Settings);
        var before = catalog.All[0];
        var opml = await Api.GetAsync("api/sources.opml");
        await catalog.RemoveAsync(before.Id);

        await Api.PostAsync("api/timelines/home/import", opml.Text);

        var after = Assert.Single(catalog.All).Settings;
        Assert.Equal(before.Settings, after with { Headers = before.Settings.Headers });
    }
}
