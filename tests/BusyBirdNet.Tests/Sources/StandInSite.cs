using System.Collections.Concurrent;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace BusyBirdNet.Tests.Sources;

/// <summary>A request that a <see cref="StandInSite"/> received.</summary>
internal sealed record SeenRequest(string Path, string Query, IReadOnlyDictionary<string, string> Headers);

/// <summary>A web site on a loopback port of its own. Any path that has not been given an answer is a 404.</summary>
internal sealed class StandInSite : IAsyncDisposable
{
    /// <summary>The loopback address that the tests' address rule calls public.</summary>
    public const string PublicHost = "127.0.0.2";

    private readonly ConcurrentDictionary<string, RequestDelegate> answers = new();
    private readonly ConcurrentQueue<SeenRequest> requests = new();
    private readonly WebApplication app;

    private StandInSite(string host)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().UseUrls($"http://{host}:0");
        app = builder.Build();
        app.Run(AnswerAsync);
    }

    public IReadOnlyList<SeenRequest> Requests => [.. requests];

    public static async Task<StandInSite> StartAsync(string host = "127.0.0.1")
    {
        var site = new StandInSite(host);
        await site.app.StartAsync();
        return site;
    }

    /// <summary>An RSS feed with one undated item for each name, which is its guid and its title.</summary>
    public static string Rss(params IEnumerable<string> names)
    {
        var items = names.Select(name => $"<item><guid>{name}</guid><title>{name}</title></item>");
        return $"<rss version=\"2.0\"><channel><title>Stand-in</title>{string.Concat(items)}</channel></rss>";
    }

    /// <summary>Kestrel reuses a request's headers, so what is kept must be a copy.</summary>
    public static Dictionary<string, string> CopyHeaders(HttpRequest request) =>
        request.Headers.ToDictionary(
            header => header.Key,
            header => header.Value.ToString(),
            StringComparer.OrdinalIgnoreCase
        );

    public string Url(string path) => app.Urls.First() + path;

    /// <summary>Sets the answer at a path, and gives its address, as the methods below do.</summary>
    public string Serve(string path, RequestDelegate answer)
    {
        answers[path] = answer;
        return Url(path);
    }

    public string Serve(string path, string body, string contentType = "application/xml") =>
        Serve(path, Encoding.UTF8.GetBytes(body), contentType);

    public string Serve(string path, byte[] body, string contentType = "application/xml")
    {
        return Serve(path, context =>
        {
            context.Response.ContentType = contentType;
            return context.Response.Body.WriteAsync(body).AsTask();
        });
    }

    public string Fail(string path, int status)
    {
        return Serve(path, context =>
        {
            context.Response.StatusCode = status;
            return Task.CompletedTask;
        });
    }

    public string Redirect(string path, string location)
    {
        return Serve(path, context =>
        {
            context.Response.Redirect(location);
            return Task.CompletedTask;
        });
    }

    /// <summary>Starts an answer and never ends it.</summary>
    public string Hang(string path)
    {
        return Serve(path, async context =>
        {
            await context.Response.WriteAsync("<rss>");
            await Task.Delay(Timeout.Infinite, context.RequestAborted);
        });
    }

    public async ValueTask DisposeAsync()
    {
        await app.StopAsync(new CancellationToken(canceled: true));
        await app.DisposeAsync();
    }

    private Task AnswerAsync(HttpContext context)
    {
        var path = context.Request.Path.Value!;
        var query = context.Request.QueryString.Value ?? "";
        requests.Enqueue(new SeenRequest(path, query, CopyHeaders(context.Request)));
        if (!answers.TryGetValue(path, out var answer))
        {
            context.Response.StatusCode = 404;
            return Task.CompletedTask;
        }

        return answer(context);
    }
}
