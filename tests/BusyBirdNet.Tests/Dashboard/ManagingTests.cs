using Bunit;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Dashboard.Managing;
using BusyBirdNet.Sources;
using BusyBirdNet.Tests.Sources;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Dashboard;

public sealed class ManagingTests : ComponentTest
{
    [Fact]
    public async Task Timelines_are_created_moved_renamed_hidden_and_deleted_after_a_question()
    {
        await Api.AddManyAsync(2);
        var list = Context.Render<TimelineList>();
        await TypeAsync(list, "Name of a new timeline", "a/b");
        await SubmitAsync(list, 1);
        await ShowsAsync(list, ".bb-problem", "The name 'a/b' cannot be used: a timeline's name cannot contain '/'.");
        await TypeAsync(list, "Name of a new timeline", " news ");
        await SubmitAsync(list, 1);
        await ShowsAsync(list, "h3", "home | news");

        await PressAsync(list, "Rename");
        await TypeAsync(list, "New name", "nest");
        await SubmitAsync(list);
        await ShowsAsync(list, "h3", "nest | news");
        await PressAsync(list, "Hide");
        await PressAsync(list, "Move down");
        await ShowsAsync(list, "h3", "news | nest hidden");
        Assert.Equal(2, (await Api.IdsAsync(timeline: "nest")).Length);

        await PressAsync(list, "Delete");
        Assert.Equal(2, Server.Get<TimelineCatalog>().All.Count);
        await PressAsync(list, "Delete it");
        await ShowsAsync(list, "h3", "nest hidden");
    }

    [Fact]
    public async Task The_settings_form_saves_what_changed_and_names_a_bad_value()
    {
        await Server.RestartAsync("""  "Timelines": [ { "Name": "home", "PageSize": 7 } ]""");
        var form = Context.Render<TimelineForm>(with => with.Add(it => it.TimelineId, 1));
        Assert.Equal("7", form.Find("input[disabled]").GetAttribute("value"));
        await TypeAsync(form, "Mark as read", "manual");
        await TypeAsync(form, "Mentions", "");
        await TypeAsync(form, "Time zone", "Nowhere");
        await SubmitAsync(form);
        Assert.Contains("'Nowhere' is not a time zone", form.Find(".bb-problem").TextContent);

        await TypeAsync(form, "Time zone", "");
        await SubmitAsync(form);
        var expected = new TimelineSettings
        {
            PageSize = 7,
            AckMode = AckMode.Manual,
            MentionTemplate = "",
        };
        Assert.Equal(expected, Server.Get<TimelineCatalog>().All[0].Settings);
    }

    [Fact]
    public async Task A_pasted_page_is_previewed_before_anything_is_saved()
    {
        await using var site = await StandInSite.StartAsync();
        site.Serve("/feed", StandInSite.Rss("one", "two"));
        var form = Context.Render<AddSource>();
        await TypeAsync(form, "Address of a site or feed", site.Url("/nothing"));
        await SubmitAsync(form);
        Assert.Contains("404", form.Find(".bb-problem").TextContent);

        var page = site.Serve(
            "/",
            """<html><link rel="alternate" type="application/rss+xml" href="/feed"></html>""",
            "text/html"
        );
        await TypeAsync(form, "Address of a site or feed", page);
        await SubmitAsync(form);
        await ShowsAsync(form, ".bb-preview h3, .bb-title", "Stand-in | one | two");
        Assert.Empty(Server.Get<SourceCatalog>().All);
        Assert.Empty(await Api.IdsAsync());

        await TypeAsync(form, "Level", "2");
        await PressAsync(form, "Add to home");
        await Waiting.ForAsync(2, async () => (await Api.IdsAsync("min_level=2")).Length);
    }

    [Fact]
    public async Task A_pasted_profile_fills_in_its_type_and_the_fields_follow_the_stream()
    {
        await using var site = await StandInSite.StartAsync();
        site.Serve("/api/v1/accounts/lookup", """{"id":"7"}""");
        site.Serve("/api/v1/accounts/7/statuses", """[{"id":"1","content":"mine"}]""");
        site.Serve("/api/v1/timelines/tag/owls", """[{"id":"2","content":"tagged"}]""");
        var form = Context.Render<AddSource>();
        await TypeAsync(form, "Address of a site or feed", site.Url("/@wren"));
        await SubmitAsync(form);
        await ShowsAsync(
            form,
            "label, .bb-status-text",
            "Type | Stream | User | Name | Level | Check every | Timeline | Token | mine"
        );

        await TypeAsync(form, "Stream", "tag");
        await TypeAsync(form, "Tag", "#owls");
        await SubmitAsync(form);
        await ShowsAsync(form, ".bb-status-text", "tagged");
        await PressAsync(form, "Add to home");

        var added = (await Api.GetAsync("api/sources")).Json[0];
        Assert.Equal(
            ("mastodon", site.Url("/"), "tag", "#owls", null),
            (added.Text("type"), added.Text("url"), added.Text("stream"), added.Text("tag"), added.Text("user"))
        );

        var savedBack = await Api.PutAsync($"api/sources/{added.Text("id")}", added.GetRawText());
        Assert.Equal("#owls", savedBack.Ok.Json.Text("tag"));
    }

    [Fact]
    public async Task A_registry_is_searched_for_someone_to_follow()
    {
        await using var site = await StandInSite.StartAsync();
        var file = site.Serve("/wren.txt", "2020-01-01T00:00:00Z\tHello");
        site.Serve("/api/plain/users", $"wren\t{file}\t2020-01-01T00:00:00.000Z");
        var form = Context.Render<AddSource>();
        await TypeAsync(form, "Address of a site or feed", site.Url("/api/"));
        await TypeAsync(form, "Type", "twtxt-registry");
        await TypeAsync(form, "Name of someone to follow", "wr");
        await SubmitAsync(form, 1);
        await PressAsync(form, "Preview wren");

        await ShowsAsync(form, ".bb-preview h3, .bb-status-text", "wren | Hello");
        Assert.Equal("?q=wr", site.Requests[0].Query);
    }

    [Fact]
    public async Task A_source_that_needs_a_login_says_so_and_a_change_of_type_drops_the_old_keys()
    {
        await using var site = await StandInSite.StartAsync();
        site.Fail("/statuses/home_timeline.json", 401);
        var added = await Api.PostAsync(
            "api/timelines/home/sources",
            $$"""{"type":"twitter","url":"{{site.Url("/")}}","token":"hush","tokenSecret":"hush","consumerKey":"hush","consumerSecret":"hush"}"""
        );
        var list = Context.Render<SourceList>();
        await ShowsAsync(list, ".bb-wanting", "needs a new login");
        await PressAsync(list, "Details of 127.0.0.1");
        await PressAsync(list, "Edit");
        Assert.DoesNotContain("hush", list.Markup + added.Ok.Text);

        await TypeAsync(list, "Type", "feed");
        await SubmitAsync(list);

        Assert.Equal(["Token"], Server.Get<SourceCatalog>().All[0].Settings.TypeKeys().Keys);
    }

    [Fact]
    public async Task A_source_shows_its_health_and_is_refreshed_paused_edited_and_removed()
    {
        await using var site = await StandInSite.StartAsync();
        await Api.PostAsync("api/timelines/home/sources", $$"""{"url":"{{site.Fail("/feed", 503)}}","token":"hush"}""");
        var list = Context.Render<SourceList>();
        await PressAsync(list, "Details of 127.0.0.1");
        await list.WaitForAssertionAsync(
            () => Assert.Contains("503", list.Find(".bb-problem").TextContent),
            Waiting.Deadline
        );

        site.Serve("/feed", StandInSite.Rss("a"));
        await PressAsync(list, "Refresh");
        const string Refreshed = @"^Last checked just now\. Next check in 1[5-7] min\. \| 1 item arrived\.$";
        string Hints() => Text(list.FindAll(".bb-hint + .bb-hint, .bb-problem, td .bb-outcome"));
        await list.WaitForAssertionAsync(() => Assert.Matches(Refreshed, Hints()), Waiting.Deadline);

        await PressAsync(list, "Pause");
        await ShowsAsync(list, ".bb-hint + .bb-hint", "Last checked just now. Paused.");

        await PressAsync(list, "Edit");
        Assert.DoesNotContain("hush", list.Markup);
        await TypeAsync(list, "Name", "Mine");
        await SubmitAsync(list);
        await ShowsAsync(list, ".bb-source-row a", "Mine");
        Assert.Equal("hush", Server.Get<SourceCatalog>().All[0].Settings.Token);

        await PressAsync(list, "Remove");
        await PressAsync(list, "Remove it");
        await ShowsAsync(list, ".bb-source-row", "");
    }
}
