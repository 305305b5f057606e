using System.Globalization;
using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.GoogleReader;

/// <summary>Talks to the Google Reader API as an app does.</summary>
/// <param name="prefix">What comes between the server's address and the protocol's paths.</param>
internal sealed class AppClient(TestServer server, string token, string prefix = "")
{
    public const string ReadingList = "user/-/state/com.google/reading-list";
    public const string Read = "user/-/state/com.google/read";
    public const string Unread = "user/-/state/com.google/unread";
    public const string KeptUnread = "user/-/state/com.google/kept-unread";
    public const string Starred = "user/-/state/com.google/starred";
    public const string AllUnread = $"s={ReadingList}&xt={Read}";

    public string Token => token;

    public static string Hex(string id) => $"{long.Parse(id, CultureInfo.InvariantCulture):x16}";

    public static string LongForm(string id) => $"tag:google.com,2005:reader/item/{Hex(id)}";

    public static string Ids(IEnumerable<string> ids) => string.Join('&', ids.Select(id => $"i={id}"));

    public static string[] TitlesOf(IEnumerable<JsonElement> items) => [.. items.Select(item => item.Text("title")!)];

    public async Task LogInAsync(HttpContent? form = null, string query = "")
    {
        var content = form ?? Form($"Email=anyone&Passwd={token}");
        var reply = await server.Api.SendAsync(
            new(HttpMethod.Post, $"{prefix}accounts/ClientLogin{query}") { Content = content }
        );
        var lines = reply.Ok.Text.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split('='));
        Assert.Equal(
            [
                ["SID", token],
                ["LSID", token],
                ["Auth", token],
            ],
            lines
        );
    }

    public Task<Reply> GetAsync(string path) => SendAsync(HttpMethod.Get, path, content: null, withHeader: true);

    public Task<Reply> PostAsync(string path, string form, bool withHeader = true) =>
        SendAsync(HttpMethod.Post, path, Form(form), withHeader);

    public async Task EditAsync(string path, string form)
    {
        var reply = await PostAsync(path, form);
        Assert.Equal("OK", reply.Text);
    }

    public async Task<List<JsonElement>> ListAsync(string path, string member) =>
        [.. (await GetAsync(path)).Ok.Json.GetProperty(member).EnumerateArray()];

    public Task<List<JsonElement>> SubscriptionsAsync() => ListAsync("subscription/list?output=json", "subscriptions");

    public async Task<string[]> IdsAsync(string query) =>
        [.. (await FollowAsync($"stream/items/ids?{query}", "itemRefs")).Select(item => item.Text("id")!)];

    public async Task<string[]> TitlesAsync(string query) =>
        TitlesOf(await FollowAsync($"stream/contents?{query}", "items"));

    public async Task<List<JsonElement>> ContentsAsync(IEnumerable<string> ids) =>
        [.. (await PostAsync("stream/items/contents", Ids(ids))).Ok.Json.Items("items")];

    /// <summary>A list over all its pages.</summary>
    public async Task<List<JsonElement>> FollowAsync(string path, string member)
    {
        var items = new List<JsonElement>();
        var continuation = "";
        while (true)
        {
            var page = (await GetAsync($"{path}&c={continuation}")).Ok.Json;
            items.AddRange(page.GetProperty(member).EnumerateArray());
            if (!page.TryGetProperty("continuation", out var next))
            {
                return items;
            }

            continuation = next.GetString()!;
        }
    }

    private static StringContent Form(string form) => new(form, null, "application/x-www-form-urlencoded");

    private Task<Reply> SendAsync(HttpMethod method, string path, HttpContent? content, bool withHeader)
    {
        var request = new HttpRequestMessage(method, $"{prefix}reader/api/0/{path}") { Content = content };
        if (withHeader)
        {
            request.Headers.TryAddWithoutValidation("Authorization", $"GoogleLogin auth={token}");
        }

        return server.Api.SendAsync(request);
    }
}
