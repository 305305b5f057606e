using System.Text.Json;
using BusyBirdNet.Cards;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Publishing;
using BusyBirdNet.Tests.Sources.Feeds;
using BusyBirdNet.Text;

namespace BusyBirdNet.Tests.Mutation;

internal static class Showing
{
    private static readonly Timeline Home = new(
        1,
        "home",
        new TimelineSettings { TimeZone = "Asia/Tokyo", PermalinkTemplate = "https://{user}.example/{id}" },
        false
    );

    /// <summary>Takes statuses through all that reads a stored one, without a store. False if there is none.</summary>
    public static bool ShowAll(this IEnumerable<JsonElement> statuses)
    {
        var any = false;
        foreach (var json in statuses)
        {
            var status = StatusDraft.Read(json, 1, Home.Zone).Complete(Home.Name, Fixture.Now);
            var facts = new StatusFacts(status.Entry, Home.Zone, Fixture.Now, () => json);
            Assert.Contains("bb-status-text", CardContent.Render(status, Home));
            _ = (PublishedItem.Of(status), Headline.Of(status), facts.Words, facts.Terms.ToList());
            any = true;
        }

        return any;
    }
}
