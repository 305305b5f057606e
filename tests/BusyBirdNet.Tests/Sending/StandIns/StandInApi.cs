using System.Collections.Concurrent;
using System.Text.Json;
using BusyBirdNet.Tests.Sources;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;

namespace BusyBirdNet.Tests.Sending.StandIns;

/// <param name="Line">The method, the path and the query.</param>
internal sealed record Asked(string Line, string Body, IReadOnlyDictionary<string, string> Headers)
{
    public JsonElement Json => JsonElement.Parse(Body);

    public bool IsWrite => !Line.StartsWith("GET ", StringComparison.Ordinal);

    public string? Form(string name) => QueryHelpers.ParseQuery(Body).GetValueOrDefault(name);

    /// <summary>The request as a manual would print it.</summary>
    public override string ToString() =>
        $"{Line} {(Headers.GetValueOrDefault("Content-Type") == "application/x-www-form-urlencoded" ? Uri.UnescapeDataString(Body) : Body)}".TrimEnd();
}

/// <summary>An answer with a status of its own. A text is sent as it is, and anything else as JSON.</summary>
internal sealed record Answer(int Status, object Body)
{
    public static Answer Cut { get; } = new(0, "cut");

    public static Answer Silence { get; } = new(0, "silence");

    public string? Location { get; init; }
}

/// <summary>A network's API on loopback, which keeps what it is asked.</summary>
internal sealed class StandInApi(StandInSite site) : IAsyncDisposable
{
    private readonly ConcurrentDictionary<string, Func<Asked, object>> routes = new();
    private readonly ConcurrentQueue<Asked> asked = new();

    public StandInSite Site => site;

    public string Host => new Uri(Url()).Authority;

    public IReadOnlyList<Asked> All => [.. asked];

    public IReadOnlyList<Asked> Writes => [.. asked.Where(request => request.IsWrite)];

    /// <summary>What it gives is answered in place of the route's own answer.</summary>
    public Func<Asked, Answer?> Instead { get; set; } = _ => null;

    public IEnumerable<string> WrittenLines => Writes.Select(request => request.ToString());

    public static async Task<StandInApi> StartAsync() => new(await StandInSite.StartAsync());

    public string Url(string path = "/") => site.Url(path);

    /// <param name="route">A method and a path.</param>
    public void On(string route, object answer) => On(route, _ => answer);

    public void On(string route, Func<Asked, object> answer)
    {
        routes[route] = answer;
        site.Serve(route.Split(' ')[1], ServeAsync);
    }

    /// <summary>Changes what a route answers, given what it would have done.</summary>
    public void Around(string route, Func<Func<object>, object> answer)
    {
        var usual = routes[route];
        On(route, request => answer(() => usual(request)));
    }

    /// <summary>The next request is carried out, but gets this in place of its answer.</summary>
    public void LoseNextAnswer(string route, Answer instead)
    {
        var count = 0;
        Around(route, usual => usual() is var answer && Interlocked.Increment(ref count) == 1 ? instead : answer);
    }

    /// <summary>The next request gets this, and is not carried out.</summary>
    public void RefuseNext(string route, Answer refusal)
    {
        var count = 0;
        Around(route, usual => Interlocked.Increment(ref count) == 1 ? refusal : usual());
    }

    public ValueTask DisposeAsync() => site.DisposeAsync();

    private async Task ServeAsync(HttpContext context)
    {
        var (request, response) = (context.Request, context.Response);
        using var reader = new StreamReader(request.Body);
        var seen = new Asked(
            $"{request.Method} {request.Path}{Uri.UnescapeDataString(request.QueryString.Value ?? "")}",
            await reader.ReadToEndAsync(),
            request.Headers.ToDictionary(
                header => header.Key,
                header => header.Value.ToString(),
                StringComparer.OrdinalIgnoreCase
            )
        );
        asked.Enqueue(seen);
        var given = Instead(seen)
            ?? (
                routes.TryGetValue($"{request.Method} {request.Path}", out var route)
                    ? route(seen)
                    : new Answer(405, "")
            );
        var answer = given as Answer ?? new Answer(200, given);
        if (answer == Answer.Cut)
        {
            // An orderly close, which is what an HTTP client takes for an idle connection and tries again after.
            context
                .Features.Get<Microsoft.AspNetCore.Connections.Features.IConnectionSocketFeature>()!
                .Socket.Shutdown(System.Net.Sockets.SocketShutdown.Send);
        }

        if (answer.Status == 0)
        {
            await Task.Delay(Timeout.Infinite, context.RequestAborted);
        }

        (response.StatusCode, response.Headers.Location) = (answer.Status, answer.Location);
        await response.WriteAsync(answer.Body as string ?? JsonSerializer.Serialize(answer.Body));
    }
}
