using BusyBirdNet.Benchmarks.Baselines;
using BusyBirdNet.Benchmarks.Driving;

namespace BusyBirdNet.Benchmarks.Workloads;

/// <summary>How fast statuses are stored, against bare LiteDB and with rules.</summary>
internal static class Writing
{
    public static async Task RunAsync()
    {
        Table.Section("Writing", "Server", "Bare LiteDB");
        using var server = await Instance.StartAsync();
        using var bare = new BareLiteDb();
        await Table.CompareAsync(
            "Statuses/s in batches of 100",
            () => server.PostRateAsync(30_000, batch: 100, clients: 1),
            () => bare.InsertRateAsync(30_000, batch: 100),
            Target.AtLeast(0.5)
        );
        await Table.CompareAsync(
            "The same, until they are also in the search index",
            () => server.PostRateAsync(30_000, batch: 100, clients: 1, server.IndexingSecondsAsync),
            () => bare.InsertRateAsync(30_000, batch: 100),
            warmUps: 0,
            rounds: 3
        );
        await Table.CompareAsync(
            "The same, answered to 4 clients at once",
            () => server.PostRateAsync(30_000, batch: 100, clients: 4),
            () => bare.InsertRateAsync(30_000, batch: 100),
            warmUps: 0,
            rounds: 3
        );
        await Table.CompareAsync(
            "Statuses/s, one a POST or commit",
            () => server.PostRateAsync(8_000, batch: 1, Load.Clients),
            () => bare.InsertRateAsync(2_000, batch: 1),
            Target.AtLeast(2)
        );
    }

    public static async Task WithRulesAsync()
    {
        Table.Section("Rules", "100", "None");
        using var ruled = await Instance.StartAsync(10_000);
        using var plain = await Instance.StartAsync(10_000);
        var rules = Enumerable.Range(1, 100).Select(i => new { addLevel = (i % 3) - 1, when = RuleQuery(i) });
        await ruled.AskAsync("PUT", "/api/rules", new { rules });
        await Table.CompareAsync(
            "Statuses/s in batches of 100",
            () => ruled.PostRateAsync(20_000, batch: 100, clients: 1),
            () => plain.PostRateAsync(20_000, batch: 100, clients: 1),
            Target.AtLeast(0.7)
        );
    }

    /// <summary>A mix of regular expressions, fields, phrases and plain words.</summary>
    private static string RuleQuery(int i) =>
        (i % 10) switch
        {
            0 => $"/{Samples.Word(i * 20)}\\s+\\d+/",
            1 or 2 => $"from:user{i}",
            3 or 4 => $"domain:site{i}.example",
            5 => $"tag:{Samples.Word(i)} OR mention:user{i}",
            6 => $"\"{Samples.Word(i)} {Samples.Word(i + 1)}\"",
            _ => $"{Samples.Word(i * 10)} -{Samples.Word(i)}",
        };
}
