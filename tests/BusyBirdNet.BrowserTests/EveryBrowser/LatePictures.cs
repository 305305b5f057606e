using BusyBirdNet.Tests.Sources;
using Microsoft.AspNetCore.Http;

namespace BusyBirdNet.BrowserTests.EveryBrowser;

/// <summary>A site whose pictures arrive only when the test lets them, and are never cached.</summary>
internal sealed class LatePictures(StandInSite site) : IAsyncDisposable
{
    private const string Picture = """
        <svg xmlns="http://www.w3.org/2000/svg" width="600" height="500"><rect width="600" height="500"/></svg>
        """;

    private volatile TaskCompletionSource released = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public static async Task<LatePictures> StartAsync() => new(await StandInSite.StartAsync());

    /// <summary>An <c>img</c> that gives no size, so that it takes no room until it has arrived.</summary>
    public string Tag(string name) => $"""<img src="{site.Serve($"/{name}.svg", AnswerAsync)}">""";

    /// <summary>Browsers ask only for the pictures that are near the window.</summary>
    public Task UntilRequestedAsync(string name) =>
        Waiting.UntilAsync(() => site.Requests.Any(request => request.Path == $"/{name}.svg"));

    public void Release() => released.SetResult();

    public void HoldAgain() => released = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public ValueTask DisposeAsync() => site.DisposeAsync();

    private async Task AnswerAsync(HttpContext context)
    {
        await released.Task.WaitAsync(context.RequestAborted);
        context.Response.ContentType = "image/svg+xml";
        context.Response.Headers.CacheControl = "no-store";
        await context.Response.WriteAsync(Picture);
    }
}
