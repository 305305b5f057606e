using System.Collections.Concurrent;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Extensions;

namespace BusyBirdNet.BrowserTests.Apps;

/// <summary>An HTTP proxy that leads to one server, and refuses and notes every other host.</summary>
internal sealed class LoopbackProxy : IAsyncDisposable
{
    private readonly HttpClient http = new(new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false });
    private readonly WebApplication app;
    private readonly Uri server;

    private LoopbackProxy(Uri server)
    {
        this.server = server;
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        app = builder.Build();
        app.Run(ForwardAsync);
    }

    public Uri Address => new(app.Urls.First());

    /// <summary>Each request that was refused, here or by the server.</summary>
    public ConcurrentQueue<string> Failures { get; } = new();

    public static async Task<LoopbackProxy> StartAsync(Uri server)
    {
        var proxy = new LoopbackProxy(server);
        await proxy.app.StartAsync();
        return proxy;
    }

    public async ValueTask DisposeAsync()
    {
        await app.StopAsync(new CancellationToken(canceled: true));
        await app.DisposeAsync();
        http.Dispose();
    }

    private async Task ForwardAsync(HttpContext context)
    {
        var request = context.Request;
        if (request.Host.Value != server.Authority)
        {
            Failures.Enqueue($"{request.Method} {request.Host}");
            context.Response.StatusCode = StatusCodes.Status403Forbidden;
            return;
        }

        using var forwarded = new HttpRequestMessage(new HttpMethod(request.Method), request.GetEncodedUrl());
        forwarded.Headers.TryAddWithoutValidation("Authorization", request.Headers.Authorization.ToArray());
        if (request.ContentType is not null && HttpMethods.IsPost(request.Method))
        {
            forwarded.Content = new StreamContent(request.Body);
            forwarded.Content.Headers.Add("Content-Type", request.ContentType);
        }

        using var response = await http.SendAsync(forwarded, context.RequestAborted);
        if (!response.IsSuccessStatusCode)
        {
            Failures.Enqueue($"{request.Method} {request.Path}: {response.StatusCode}");
        }

        context.Response.StatusCode = (int)response.StatusCode;
        context.Response.ContentType = response.Content.Headers.ContentType?.ToString();
        await response.Content.CopyToAsync(context.Response.Body, context.RequestAborted);
    }
}
