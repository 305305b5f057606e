using System.Diagnostics;
using System.Text.Json;
using BusyBirdNet.Benchmarks.Driving;

namespace BusyBirdNet.Benchmarks.Workloads;

/// <summary>An app's sync through the Google Reader API, with the requests that NetNewsWire makes.</summary>
internal static class AppSync
{
    private const int UnreadItems = 10_000;
    private const int SecondsLimit = 5;
    private const int IdsPerRequest = 150;
    private const string States = "user/-/state/com.google/";

    public static async Task RunAsync()
    {
        Table.Section("An app's first sync of 10,000 unread items", "Measured", "Limit");
        using (var posts = await Instance.StartAsync(UnreadItems))
        {
            await MeasureFirstSyncAsync("Posts", posts);
        }

        using (var articles = await Instance.StartAsync())
        {
            foreach (var numbers in Enumerable.Range(0, UnreadItems).Chunk(500))
            {
                await articles.AskAsync("POST", "statuses.json", numbers.Select(Article));
            }

            await MeasureFirstSyncAsync("Articles of 4 KB", articles);
        }

        await CompareEmptySyncsAsync();
    }

    private static object Article(int number)
    {
        var random = new Random(number);
        string Words(int count) =>
            string.Join(' ', Enumerable.Range(0, count).Select(_ => Samples.Word(Samples.RandomRank(random))));
        string Paragraph(int index) =>
            $"<p>{Words(40)} <a href=\"https://example.com/{index}\">{Words(3)}</a> "
            + $"<em>{Words(2)}</em> {Words(25)}</p>";

        var html = string.Concat(Enumerable.Range(0, 8).Select(Paragraph)) + "<img src=\"https://example.com/a.png\">";
        return new
        {
            id = Samples.Id(number),
            text = Words(500),
            busybird = new { title = Words(8), html },
        };
    }

    private static async Task MeasureFirstSyncAsync(string kind, Instance server)
    {
        await server.IndexingSecondsAsync();
        await server.RestartAsync();
        using var app = await ConnectAsync(server);
        var timeBefore = server.Process.ProcessorTime;
        var memoryBefore = server.Process.PeakMegabytes;

        var ids = await ListChangesAsync(app, DateTimeOffset.UtcNow.AddMonths(-3));
        var received = 0;
        foreach (var batch in ids.Chunk(IdsPerRequest))
        {
            using var form = new FormUrlEncodedContent(batch.Select(id => KeyValuePair.Create("i", id)));
            using var reply = await app.PostAsync("stream/items/contents", form);
            using var page = await JsonDocument.ParseAsync(await reply.Content.ReadAsStreamAsync());
            received += page.RootElement.GetProperty("items").GetArrayLength();
        }

        Subject.Expect(UnreadItems, received, "items");
        var seconds = (server.Process.ProcessorTime - timeBefore).TotalSeconds;
        Table.Row($"{kind}: processor time of a server just started, s", seconds, SecondsLimit, Target.Under(1));
        Table.Row($"{kind}: growth of its peak memory, MB", server.Process.PeakMegabytes - memoryBefore);
    }

    private static async Task CompareEmptySyncsAsync()
    {
        Table.Section("An app's sync with nothing new", "200,000", "10,000");
        using var large = await StartAllReadAsync(200_000);
        using var small = await StartAllReadAsync(10_000);
        using var largeApp = await ConnectAsync(large);
        using var smallApp = await ConnectAsync(small);
        var lastSync = DateTimeOffset.UtcNow.AddSeconds(1);
        await Table.CompareAsync(
            "Syncs/s",
            () => EmptySyncRateAsync(largeApp, lastSync),
            () => EmptySyncRateAsync(smallApp, lastSync),
            Target.AtLeast(0.8)
        );
    }

    private static async Task<Instance> StartAllReadAsync(int statuses)
    {
        var server = await Instance.StartAsync();
        await server.AskAsync("PUT", "/api/timelines/home", new { keepAcked = 0 });
        await server.FillAsync(statuses);
        await server.AskAsync("POST", "ack.json");
        await server.IndexingSecondsAsync();
        await server.SettleAsync();
        return server;
    }

    private static async Task<double> EmptySyncRateAsync(HttpClient app, DateTimeOffset lastSync)
    {
        const int Syncs = 200;
        var watch = Stopwatch.StartNew();
        for (var sync = 0; sync < Syncs; sync++)
        {
            var ids = await ListChangesAsync(app, lastSync);
            Subject.Expect(0, ids.Count, "new items");
        }

        return Syncs / watch.Elapsed.TotalSeconds;
    }

    private static async Task<HttpClient> ConnectAsync(Instance server)
    {
        var created = await server.AskAsync("POST", "/api/tokens", new { name = "app" });
        var token = JsonElement.Parse(created).GetProperty("token").GetString();
        var address = new Uri(server.Process.Address, "reader/api/0/");
        var app = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = address };
        app.DefaultRequestHeaders.Add("Authorization", $"GoogleLogin auth={token}");
        return app;
    }

    private static async Task<HashSet<string>> ListChangesAsync(HttpClient app, DateTimeOffset since)
    {
        await app.GetStringAsync("tag/list");
        await app.GetStringAsync("subscription/list");
        return
        [
            .. await ListIdsAsync(app, $"s={States}reading-list&ot={since.ToUnixTimeSeconds()}"),
            .. await ListIdsAsync(app, $"s={States}reading-list&xt={States}read"),
            .. await ListIdsAsync(app, $"s={States}starred"),
        ];
    }

    private static async Task<List<string>> ListIdsAsync(HttpClient app, string query)
    {
        var ids = new List<string>();
        var continuation = "";
        while (continuation is not null)
        {
            var page = JsonElement.Parse(await app.GetStringAsync($"stream/items/ids?n=1000&{query}&c={continuation}"));
            ids.AddRange(
                page.GetProperty("itemRefs").EnumerateArray().Select(item => item.GetProperty("id").GetString()!)
            );
            continuation = page.TryGetProperty("continuation", out var next) ? next.GetString() : null;
        }

        return ids;
    }
}
