using System.Net;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Dashboard.Managing;
using BusyBirdNet.Dashboard.Offline;
using BusyBirdNet.Tests.Api;

namespace BusyBirdNet.Tests.Dashboard;

public sealed class OfflinePlanTests : ServerTest
{
    [Fact]
    public async Task The_highest_and_newest_unread_come_first_in_turn_with_the_starred_and_nothing_below_a_threshold()
    {
        await Api.PutAsync("api/timelines/strict", """{"threshold":2}""");
        await Api.AddManyAsync(5, level: i => i == 3 ? 1 : -(i % 2), prefix: "h");
        await Api.AddManyAsync(3, level: i => i, prefix: "t", timeline: "strict");
        var store = Server.Get<IStatusStore>();
        await store.UpdateAsync(() => store.FindAll([5]), entry => entry.WithStar(true).WithAck(DateTimeOffset.UtcNow));

        var plan = Server.Get<OfflinePlanner>().Plan();
        var thresholds = plan.Views.Skip(4).ToDictionary(view => view.Timelines[0], view => view.Session.Threshold);
        var selected = Server.Get<OfflineSelection>().Select(first: [], thresholds);

        Assert.Equal(["t2", "h4", "h3", "h0", "h2"], selected.Select(entry => entry.Id));
        Assert.Equal(selected.Select(entry => entry.Sequence).Order(), plan.Items.Select(item => item.Key).Order());
        Assert.Contains("js/app.js", plan.Scripts);

        var tooMany = new { items = Enumerable.Repeat(new OfflineRowRequest(1, []), 101) };
        var refusal = await Server.PostAsScriptAsync("offline/rows", tooMany);
        refusal.AssertRefused(HttpStatusCode.BadRequest, "at most 100 items");
    }

    [Fact]
    public void A_shared_link_is_found_in_any_field_and_without_the_punctuation_around_it()
    {
        Assert.Equal("https://a.example/", SharedLink.Find("https://a.example/", "https://b.example/"));
        Assert.Equal("https://a.example/x?y=1", SharedLink.Find(null, "Terns are back (https://a.example/x?y=1)."));
        Assert.Equal("http://a.example/Tern_(bird)", SharedLink.Find("", "Terns", "See http://a.example/Tern_(bird)"));
        Assert.Null(SharedLink.Find("javascript:alert(1)", "http:// and more", null));
    }
}
