using System.Net.Http.Json;
using System.Text.Json;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Tests.RealServers;

/// <summary>An account on the real PDS, as another client would use it.</summary>
internal sealed class BlueskyUser(Uri server)
{
    private static readonly HttpClient Http = new(new SocketsHttpHandler { UseProxy = false });

    private string? token;

    public string Handle { get; private set; } = "";

    public string Did { get; private set; } = "";

    public string AppPassword { get; private set; } = "";

    public static async Task<BlueskyUser> CreateAsync(Uri server, string name)
    {
        var user = new BlueskyUser(server) { Handle = $"{name}-{Guid.NewGuid().ToString()[..6]}.test" };
        var account = new
        {
            handle = user.Handle,
            email = $"{user.Handle}@example.org",
            password = "the account's own",
        };
        var session = await user.CallAsync("com.atproto.server.createAccount", account);
        user.token = session.Text("accessJwt");
        user.Did = session.Text("did")!;

        var made = await user.CallAsync("com.atproto.server.createAppPassword", new { name = "reader" });
        user.AppPassword = made.Text("password")!;
        return user;
    }

    /// <summary>A record's address and hash, by which other records name it.</summary>
    public static object Reference(JsonElement record) => new { uri = record.Text("uri"), cid = record.Text("cid") };

    /// <param name="body">Null for a query.</param>
    public async Task<JsonElement> CallAsync(string method, object? body = null)
    {
        using var request = new HttpRequestMessage(
            body is null ? HttpMethod.Get : HttpMethod.Post,
            new Uri(server, $"xrpc/{method}")
        );
        request.Content = body is null ? null : JsonContent.Create(body);
        request.Headers.Authorization = token is null ? null : new("Bearer", token);
        using var response = await Http.SendAsync(request);
        var text = await response.Content.ReadAsStringAsync();
        Assert.True(response.IsSuccessStatusCode, $"{method}: {text}");
        return text.Length == 0 ? default : JsonElement.Parse(text);
    }

    /// <param name="fields">A member named <c>_type</c> is sent as <c>$type</c>.</param>
    public Task<JsonElement> CreateAsync(string collection, object fields, string? rkey = null)
    {
        var common = ToJson(new { _type = collection, createdAt = $"{DateTime.UtcNow:O}" });
        var record = SettingsJson.Overlay(common, ToJson(fields));
        object body = rkey is null
            ? new
            {
                repo = Did,
                collection,
                record,
            }
            : new
            {
                repo = Did,
                collection,
                record,
                rkey,
            };
        return CallAsync("com.atproto.repo.createRecord", body);
    }

    public Task<JsonElement> PostAsync(string text) => CreateAsync("app.bsky.feed.post", new { text });

    public Task<JsonElement> ReplyAsync(JsonElement post, string text) =>
        CreateAsync(
            "app.bsky.feed.post",
            new { text, reply = new { root = Reference(post), parent = Reference(post) } }
        );

    public Task<JsonElement> QuoteAsync(JsonElement post, string text) =>
        CreateAsync(
            "app.bsky.feed.post",
            new { text, embed = new { _type = "app.bsky.embed.record", record = Reference(post) } }
        );

    public Task FollowAsync(BlueskyUser other) => CreateAsync("app.bsky.graph.follow", new { subject = other.Did });

    public Task SetPreferencesAsync(params object[] preferences) =>
        CallAsync("app.bsky.actor.putPreferences", ToJson(new { preferences }));

    public async Task RenameAsync(string handle)
    {
        await CallAsync("com.atproto.identity.updateHandle", new { handle });
        Handle = handle;
    }

    public async Task<JsonElement[]> RecordsAsync(string collection)
    {
        var reply = await CallAsync($"com.atproto.repo.listRecords?repo={Did}&collection={collection}");
        return [.. reply.Items("records")];
    }

    private static JsonElement ToJson(object value) =>
        JsonElement.Parse(JsonSerializer.Serialize(value).Replace("\"_type\"", "\"$type\"", StringComparison.Ordinal));
}
