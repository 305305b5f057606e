using System.Collections.Concurrent;
using System.Net.Sockets;
using System.Text.Json;
using BusyBirdNet.Tests.Sources;
using Microsoft.AspNetCore.Connections.Features;
using Microsoft.AspNetCore.Http;

namespace BusyBirdNet.Tests.Sending.StandIns;

/// <summary>A network's API on loopback, which records the requests that it gets.</summary>
internal sealed class StandInApi(StandInSite site) : IAsyncDisposable
{
    private readonly ConcurrentDictionary<string, Func<Asked, object>> routes = new();
    private readonly ConcurrentQueue<Asked> requests = new();

    public StandInSite Site => site;

    public string Host => new Uri(Url()).Authority;

    public IReadOnlyList<Asked> All => [.. requests];

    public IReadOnlyList<Asked> Writes => [.. requests.Where(request => request.IsWrite)];

    /// <summary>An answer from this function replaces the route's own. With null, the route answers.</summary>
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
        Around(route, usual =>
        {
            var answer = usual();
            return Interlocked.Increment(ref count) == 1 ? instead : answer;
        });
    }

    /// <summary>The next request gets this, and is not carried out.</summary>
    public void RefuseNext(string route, Answer refusal)
    {
        var count = 0;
        Around(route, usual => Interlocked.Increment(ref count) == 1 ? refusal : usual());
    }

    public ValueTask DisposeAsync() => site.DisposeAsync();

    private static async Task<Asked> ReadRequestAsync(HttpRequest request)
    {
        var query = Uri.UnescapeDataString(request.QueryString.Value ?? "");
        using var reader = new StreamReader(request.Body);
        var body = await reader.ReadToEndAsync();
        return new Asked($"{request.Method} {request.Path}{query}", body, StandInSite.CopyHeaders(request));
    }

    private Answer AnswerOfRoute(string route, Asked request)
    {
        if (!routes.TryGetValue(route, out var handler))
        {
            return new Answer(405, "");
        }

        var result = handler(request);
        return result as Answer ?? new Answer(200, result);
    }

    private async Task ServeAsync(HttpContext context)
    {
        var request = await ReadRequestAsync(context.Request);
        requests.Enqueue(request);
        var answer = Instead(request) ?? AnswerOfRoute($"{context.Request.Method} {context.Request.Path}", request);
        if (answer == Answer.Cut)
        {
            // The close is orderly, as an HTTP client takes that for an idle connection and may send the request again.
            context.Features.Get<IConnectionSocketFeature>()!.Socket.Shutdown(SocketShutdown.Send);
        }

        if (answer.Status == 0)
        {
            await Task.Delay(Timeout.Infinite, context.RequestAborted);
        }

        context.Response.StatusCode = answer.Status;
        context.Response.Headers.Location = answer.Location;
        await context.Response.WriteAsync(answer.Body as string ?? JsonSerializer.Serialize(answer.Body));
    }
}
