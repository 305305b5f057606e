using System.Text.Json;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Tests.Support;

/// <summary>Made-up items on a few topics, and a reader who acts on them through the API.</summary>
internal static class ReadingLife
{
    public static readonly string[] Tides = "tides ferry harbour estuary mooring sailing lighthouse pier".Split(' ');
    public static readonly string[] Football = "football goal league keeper striker stadium referee cup".Split(' ');
    public static readonly string[] Cooking = "recipe oven butter pastry garlic dough sauce kitchen".Split(' ');
    public static readonly string[] Chess = "chess gambit bishop rook endgame opening pawn tournament".Split(' ');

    private static readonly string[] Filler = [.. Enumerable.Range(0, 200).Select(number => $"w{number}x")];

    /// <summary>Posts items named by the prefix and a number, and returns their ids.</summary>
    /// <param name="extra">The members of each item's <c>busybird</c> object.</param>
    public static async Task<string[]> PostAsync(
        this ApiClient api,
        string prefix,
        int count,
        string[] topic,
        object? extra = null,
        string timeline = "home"
    )
    {
        var random = new Random(prefix.Sum(letter => letter));
        var ids = Enumerable.Range(0, count).Select(number => $"{prefix}{number}").ToArray();
        string NewText() => string.Join(' ', random.GetItems(topic, 4).Concat(random.GetItems(Filler, 6)));

        var items = ids.Select(id => new
        {
            id,
            text = NewText(),
            busybird = extra,
        });
        Assert.Equal(count, await api.AddAsync(JsonSerializer.Serialize(items), timeline));
        return ids;
    }

    /// <param name="actions">Routes such as "star" and "ack".</param>
    public static async Task DoAsync(this ApiClient api, IEnumerable<string> ids, params string[] actions)
    {
        foreach (var action in actions)
        {
            var reply = await api.PostAsync($"timelines/home/{action}.json", JsonSerializer.Serialize(new { ids }));
            reply.EnsureSuccess();
        }
    }

    /// <summary>Stars ten items on tides, and reads past forty on football and forty on cooking.</summary>
    public static async Task LikeTidesAsync(this ApiClient api)
    {
        await api.DoAsync(await api.PostAsync("starred", 10, Tides), "star", "ack");
        await api.DoAsync(await api.PostAsync("passed", 40, Football), "ack");
        await api.DoAsync(await api.PostAsync("ignored", 40, Cooking), "ack");
    }

    /// <summary>Posts eight unread items on tides among a hundred.</summary>
    public static async Task PostNewsAsync(this ApiClient api)
    {
        await api.PostAsync("tide", 8, Tides);
        await api.PostAsync("ball", 46, Football);
        await api.PostAsync("cook", 46, Cooking);
    }

    public static async Task SetLearnAsync(this ApiClient api, bool learn, string timeline = "home") =>
        (await api.PutAsync($"api/timelines/{timeline}", JsonSerializer.Serialize(new { learn }))).EnsureSuccess();

    /// <summary>By id. Asking also makes learning catch up.</summary>
    public static async Task<Dictionary<string, double>> InterestAsync(this ApiClient api, string timeline = "home")
    {
        var reply = await api.GetAsync($"timelines/{timeline}/interest.json");
        return reply.Ok.Json.Field("interest").Deserialize<Dictionary<string, double>>()!;
    }

    /// <summary>The mean of the values whose ids start so.</summary>
    public static double Of(this Dictionary<string, double> byId, string prefix) =>
        byId.Where(item => item.Key.StartsWith(prefix, StringComparison.Ordinal)).Average(item => item.Value);

    /// <summary>The levels by id, as they are now.</summary>
    public static async Task<Dictionary<string, int>> LevelsAsync(this ApiClient api, string ackState = "unacked")
    {
        var page = await api.GetAsync($"timelines/home/statuses.json?count=10000&ack_state={ackState}");
        var statuses = page.Ok.Json.Items("statuses");
        return statuses.ToDictionary(
            status => status.Text("id")!,
            status => status.Field("busybird").Field("level").WholeNumber() ?? 0
        );
    }

    /// <summary>The unread levels by id, once learning has caught up.</summary>
    public static async Task<Dictionary<string, int>> LearnedLevelsAsync(this ApiClient api)
    {
        await api.InterestAsync();
        return await api.LevelsAsync();
    }
}
