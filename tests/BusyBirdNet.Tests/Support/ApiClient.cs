using System.Text;
using System.Text.Json;

namespace BusyBirdNet.Tests.Support;

/// <summary>Talks to a server as a script with plain curl would.</summary>
internal sealed class ApiClient(Uri address) : IDisposable
{
    public HttpClient Http { get; } =
        new(new SocketsHttpHandler { AllowAutoRedirect = false }) { BaseAddress = address, Timeout = Waiting.Deadline };

    /// <summary>Sends this header with every later request. A null value removes it.</summary>
    public ApiClient With(string header, string? value)
    {
        Http.DefaultRequestHeaders.Remove(header);
        if (value is not null)
        {
            Http.DefaultRequestHeaders.TryAddWithoutValidation(header, value);
        }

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

    /// <summary>Labels the body as a form, as curl does unless it is told otherwise.</summary>
    public Task<Reply> SendAsync(HttpMethod method, string path, byte[] body)
    {
        var content = new ByteArrayContent(body);
        content.Headers.ContentType = new("application/x-www-form-urlencoded");
        return SendAsync(new HttpRequestMessage(method, path) { Content = content });
    }

    public async Task<Reply> SendAsync(HttpRequestMessage request, CancellationToken cancellation = default)
    {
        var response = await Http.SendAsync(request, cancellation);
        return new Reply(response.StatusCode, await response.Content.ReadAsStringAsync(cancellation), response);
    }

    public async Task<int> AddAsync(string statuses, string timeline = "home")
    {
        var reply = await PostAsync($"timelines/{timeline}/statuses.json", statuses);
        return reply.Count;
    }

    /// <summary>Posts statuses named by the prefix and a number, the first the newest.</summary>
    public Task<int> AddManyAsync(
        int count,
        Func<int, int>? level = null,
        string prefix = "s",
        string timeline = "home"
    )
    {
        object NewStatus(int i) =>
            new
            {
                id = $"{prefix}{i}",
                created_at = 1_700_000_000 - i,
                text = $"Status {prefix}{i}",
                user = new { screen_name = $"author{i % 3}" },
                busybird = new { level = level?.Invoke(i) ?? 0 },
            };

        var statuses = Enumerable.Range(0, count).Select(NewStatus);
        return AddAsync(JsonSerializer.Serialize(statuses), timeline);
    }

    public async Task<string[]> IdsAsync(string query = "", string timeline = "home")
    {
        var page = await GetAsync($"timelines/{timeline}/statuses.json?{query}");
        return page.Ids;
    }

    public void Dispose() => Http.Dispose();
}
