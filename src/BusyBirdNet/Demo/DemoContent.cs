using System.Text.Json;
using BusyBirdNet.Core.Rules;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources;

namespace BusyBirdNet.Demo;

/// <summary>
/// What <c>--demo</c> shows: made-up feeds that the server serves to itself, so that they take the path of real ones.
/// </summary>
internal static class DemoContent
{
    private static readonly DemoFeed[] Feeds =
    [
        new("home", "guide.json", Level: 2, TimeSpan.FromSeconds(15)),
        new("home", "harbour.rss", Level: 0, TimeSpan.FromSeconds(15)),
        new("home", "workshop.atom", Level: 1, TimeSpan.FromMinutes(15)),
        new("home", "offers.rdf", Level: -1, TimeSpan.FromHours(1)),
        new("world", "world.atom", Level: 0, TimeSpan.FromMinutes(15)),
    ];

    /// <param name="address">The running server's own address.</param>
    public static async Task AddAsync(IServiceProvider services, Uri address)
    {
        await AddRuleAsync(services);
        await AddFeedsAsync(services, address);
        await AddPostedStatusesAsync(services, address);
    }

    private static async Task AddRuleAsync(IServiceProvider services)
    {
        var rule = new Rule
        {
            Name = "birds",
            When = "tag:birds",
            AddLevel = 1,
        };
        await services.GetRequiredService<RuleBook>().ChangeAsync(null, _ => new RuleSet([rule], []));
    }

    private static async Task AddFeedsAsync(IServiceProvider services, Uri address)
    {
        var timelines = services.GetRequiredService<TimelineCatalog>();
        var sources = services.GetRequiredService<SourceCatalog>();
        foreach (var feed in Feeds)
        {
            var settings = new SourceSettings
            {
                Url = $"{address}demo/{feed.File}",
                Level = feed.Level,
                Every = feed.Every,
            };
            var timeline = await timelines.PutAsync(feed.Timeline, SettingsJson.Empty);
            await sources.AddAsync(timeline, settings);
        }
    }

    private static async Task AddPostedStatusesAsync(IServiceProvider services, Uri address)
    {
        var timelines = services.GetRequiredService<TimelineCatalog>();
        var intake = services.GetRequiredService<Intake>();
        var now = services.GetRequiredService<TimeProvider>().GetUtcNow();

        // The sample has a list of statuses under the name of each timeline.
        using var sample = JsonDocument.Parse(DemoSamples.Render("posted.json", address.AbsoluteUri, now, now)!);
        foreach (var list in sample.RootElement.EnumerateObject())
        {
            var timeline = await timelines.PutAsync(list.Name, SettingsJson.Empty);
            await intake.AddAsync(timeline, list.Value.EnumerateArray());
        }
    }

    private sealed record DemoFeed(string Timeline, string File, int Level, TimeSpan Every);
}
