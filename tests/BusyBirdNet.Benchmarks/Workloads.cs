using System.Text.Json;

namespace BusyBirdNet.Benchmarks;

internal static class Workloads
{
    private const string Page = "timelines/home/statuses.json";

    public static async Task ScaleAsync()
    {
        using var both = await CompareAsync("One timeline", 10_000, 1_000_000);
        await both.RowAsync("Start to first page, s", async instance =>
        {
            var seconds = await instance.RestartAsync();
            await instance.SettleAsync();
            return seconds;
        });
        await both.MillisecondsAsync("`/healthz`", instance => instance.GetAsync("healthz"));
        await both.MillisecondsAsync("The top JSON page", instance => instance.GetAsync(Page));
        await both.MillisecondsAsync("The top HTML page", instance => instance.GetAsync("timelines/home/statuses.html"));
        await both.MillisecondsAsync("A random JSON page with `min_level`", instance => instance.GetAsync($"{Page}?min_level=1&max_id={AnyId(instance)}"));
        await both.MillisecondsAsync("Unacked counts", instance => instance.GetAsync("timelines/home/updates/unacked_counts.json"));
        await both.MillisecondsAsync("Ack and unack of a random status", async instance =>
        {
            var body = JsonSerializer.Serialize(new { ids = AnyId(instance) });
            await instance.SendAsync(HttpMethod.Post, "timelines/home/ack.json", body);
            await instance.SendAsync(HttpMethod.Post, "timelines/home/unack.json", body);
        });
        await both.IngestAsync("Ingest in batches of 100", batches: 20);
        await both.RowAsync("Resident memory after all that, MB", instance => Task.FromResult(instance.ResidentMegabytes));
    }

    public static async Task OpenAsync()
    {
        using var both = await CompareAsync("Unacked", 50, 50_000);
        await both.MillisecondsAsync("A timeline's page, as the server renders it", instance => instance.GetAsync("timelines/home"));
    }

    public static async Task SearchAsync()
    {
        using var both = await CompareAsync("Searched", 10_000, 100_000);
        foreach (var (kind, rank) in ((string, int)[])[("in most statuses", 1), ("in 1 of 30", 100), ("in 1 of 60", 220), ("in 1 of 100", 370), ("in 1 of 300", 1_000), ("in 1 of 3,000", 10_000), ("in none", 60_000)])
        {
            await both.MillisecondsAsync($"A word {kind}", instance => instance.GetAsync($"{Page}?q={Samples.Word(rank)}"));
        }
    }

    public static async Task RulesAsync()
    {
        Console.WriteLine("| **Rules** | **0** | **100** | |");
        using var both = new Comparison(await Instance.StartAsync(10_000), await Instance.StartAsync(10_000));
        var rules = Enumerable.Range(1, 100).Select(i => new
        {
            addLevel = (i % 3) - 1,
            when = (i % 10) switch
            {
                0 => $"/{Samples.Word(i * 20)}\\s+\\d+/",
                1 or 2 => $"from:user{i}",
                3 or 4 => $"domain:site{i}.example",
                5 => $"tag:{Samples.Word(i)} OR mention:user{i}",
                6 => $"\"{Samples.Word(i)} {Samples.Word(i + 1)}\"",
                _ => $"{Samples.Word(i * 10)} -{Samples.Word(i)}",
            },
        });
        await both.Large.SendAsync(HttpMethod.Put, "api/rules", JsonSerializer.Serialize(new { rules }));
        await both.IngestAsync("Ingest in batches of 100", batches: 200);
    }

    private static string AnyId(Instance instance) => Samples.Id(Random.Shared.Next(instance.Count));

    private static async Task<Comparison> CompareAsync(string title, int small, int large)
    {
        Console.WriteLine(FormattableString.Invariant($"| **{title}** | **{small:N0}** | **{large:N0}** | |"));
        return new Comparison(await Instance.StartAsync(small), await Instance.StartAsync(large));
    }
}
