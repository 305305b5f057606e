using System.Net;
using System.Text;
using System.Text.Json;

namespace BusyBirdNet.Tests.Support;

internal sealed record Reply(HttpStatusCode Status, string Text, HttpResponseMessage Message)
{
    public JsonElement Json => JsonElement.Parse(Text, new JsonDocumentOptions { MaxDepth = 1000 });

    public string? Error => Json.GetProperty("error").GetString();

    /// <summary>The reply, which must be a success.</summary>
    public Reply Ok =>
        (int)Status is >= 200 and < 300 ? this : throw new InvalidOperationException($"{(int)Status}: {Text}");

    public int Count => Ok.Json.GetProperty("count").GetInt32();

    public string[] Ids =>
        [.. Ok.Json.GetProperty("statuses").EnumerateArray().Select(status => status.GetProperty("id").GetString()!)];

    public void AssertRefused(HttpStatusCode status, string cause)
    {
        Assert.Equal(status, Status);
        Assert.Contains(cause, Error, StringComparison.Ordinal);
    }
}

/// <summary>Talks to a server as a script with plain curl would.</summary>
internal sealed class ApiClient(Uri address) : IDisposable
{
    public HttpClient Http { get; } =
        new(new SocketsHttpHandler { AllowAutoRedirect = false }) { BaseAddress = address, Timeout = Waiting.Deadline };

    /// <summary>Sends this header from now on; null stops.</summary>
    public ApiClient With(string header, string? value)
    {
        Http.DefaultRequestHeaders.Remove(header);
        _ = value is not null && Http.DefaultRequestHeaders.TryAddWithoutValidation(header, value);
        return this;
    }

    public ApiClient WithToken(string? token) => With("Authorization", token is null ? null : $"Bearer {token}");

    public Task<Reply> GetAsync(string path, CancellationToken cancellation = default) =>
        SendAsync(new HttpRequestMessage(HttpMethod.Get, path), cancellation);

    public Task<Reply> PostAsync(string path, string body = "") =>
        SendAsync(HttpMethod.Post, path, Encoding.UTF8.GetBytes(body));

    public Task<Reply> PutAsync(string path, string body = "{}") =>
        SendAsync(HttpMethod.Put, path, Encoding.UTF8.GetBytes(body));

    public Task<Reply> DeleteAsync(string path) => SendAsync(new HttpRequestMessage(HttpMethod.Delete, path));

    public Task<Reply> SendAsync(HttpMethod method, string path, byte[] body) =>
        SendAsync(
            new HttpRequestMessage(method, path)
            {
                Content = new ByteArrayContent(body)
                {
                    Headers = { ContentType = new("application/x-www-form-urlencoded") },
                },
            }
        );

    public async Task<Reply> SendAsync(HttpRequestMessage request, CancellationToken cancellation = default)
    {
        var response = await Http.SendAsync(request, cancellation);
        return new Reply(response.StatusCode, await response.Content.ReadAsStringAsync(cancellation), response);
    }

    public async Task<int> AddAsync(string statuses, string timeline = "home") =>
        (await PostAsync($"timelines/{timeline}/statuses.json", statuses)).Count;

    /// <summary>Posts statuses named by the prefix and a number, the first the newest.</summary>
    public Task<int> AddManyAsync(
        int count,
        Func<int, int>? level = null,
        string prefix = "s",
        string timeline = "home"
    ) =>
        AddAsync(
            JsonSerializer.Serialize(
                Enumerable
                    .Range(0, count)
                    .Select(i => new
                    {
                        id = $"{prefix}{i}",
                        created_at = 1_700_000_000 - i,
                        text = $"Status {prefix}{i}",
                        user = new { screen_name = $"author{i % 3}" },
                        busybird = new { level = level?.Invoke(i) ?? 0 },
                    })
            ),
            timeline
        );

    public async Task<string[]> IdsAsync(string query = "", string timeline = "home") =>
        (await GetAsync($"timelines/{timeline}/statuses.json?{query}")).Ids;

    public void Dispose() => Http.Dispose();
}
