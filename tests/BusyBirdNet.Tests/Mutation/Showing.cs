using System.Text.Json;
using BusyBirdNet.Cards;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Publishing;
using BusyBirdNet.Tests.Sources.Feeds;
using BusyBirdNet.Text;

namespace BusyBirdNet.Tests.Mutation;

/// <summary>Renders, publishes and indexes statuses, to find one that makes any of these throw.</summary>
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

            // The results do not matter, only that working them out throws nothing.
            _ = PublishedItem.Of(status);
            _ = Headline.Of(status);
            _ = facts.Words;
            _ = facts.Terms.ToList();
            any = true;
        }

        return any;
    }
}
