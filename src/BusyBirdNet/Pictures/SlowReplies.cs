using System.Globalization;

namespace BusyBirdNet.Pictures;

/// <summary>
/// A browser has six connections to a server, so six slow pictures would hold up its marks and its next page. A request
/// that has waited a while is therefore redirected to itself, which lets the browser's other requests go first.
/// </summary>
internal static class SlowReplies
{
    private const string RoundParameter = "round";

    // Browsers give up after twenty redirects.
    private const int MaxRounds = 18;

    private static readonly TimeSpan RoundLength = TimeSpan.FromSeconds(1);

    /// <summary>Returns null if the request was answered with a redirect.</summary>
    /// <param name="load">Is told whether this is a later round, and when to stop waiting.</param>
    public static async Task<LoadedPicture?> WaitAsync(
        HttpContext context,
        Func<bool, CancellationToken, Task<LoadedPicture>> load
    )
    {
        _ = int.TryParse(context.Request.Query[RoundParameter], CultureInfo.InvariantCulture, out var round);
        var isForImageElement = context
            .Request.Headers.Accept.ToString()
            .StartsWith("image/", StringComparison.Ordinal);
        if (!isForImageElement || round >= MaxRounds)
        {
            return await load(round > 0, context.RequestAborted);
        }

        var clock = context.RequestServices.GetRequiredService<TimeProvider>();
        using var roundEnd = new CancellationTokenSource(RoundLength, clock);
        using var wait = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted, roundEnd.Token);
        try
        {
            return await load(round > 0, wait.Token);
        }
        catch (OperationCanceledException) when (roundEnd.IsCancellationRequested)
        {
            context.Response.Redirect(string.Create(CultureInfo.InvariantCulture, $"?{RoundParameter}={round + 1}"));
            return null;
        }
    }
}
