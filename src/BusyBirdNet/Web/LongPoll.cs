using System.Globalization;
using BusyBirdNet.Core;

namespace BusyBirdNet.Web;

/// <summary>Holds a request until a timeline changes.</summary>
internal static class LongPoll
{
    private const double LongestTimeoutSeconds = 30 * 86_400;

    /// <summary>Returns when <paramref name="done"/> holds or the <c>timeout</c> is up.</summary>
    public static async Task WaitAsync(HttpContext context, QueryValues query, int[] timelineIds, Func<bool> done)
    {
        var services = context.RequestServices;
        var stopping = services.GetRequiredService<IHostApplicationLifetime>().ApplicationStopping;
        using var timeout = new CancellationTokenSource(
            ReadTimeout(query),
            services.GetRequiredService<TimeProvider>()
        );
        using var any = CancellationTokenSource.CreateLinkedTokenSource(
            context.RequestAborted,
            stopping,
            timeout.Token
        );
        try
        {
            await services.GetRequiredService<TimelineWatcher>().WaitAsync(timelineIds, done, any.Token);
        }
        catch (OperationCanceledException) when (stopping.IsCancellationRequested)
        {
            throw new RefusedException("The server is stopping.", Refusal.Unavailable);
        }
        catch (OperationCanceledException) when (timeout.IsCancellationRequested)
        {
            done();
        }
    }

    private static TimeSpan ReadTimeout(QueryValues query) =>
        query["timeout"] switch
        {
            null or "" => Timeout.InfiniteTimeSpan,
            var text
                when double.TryParse(
                    text,
                    NumberStyles.AllowDecimalPoint,
                    CultureInfo.InvariantCulture,
                    out var seconds
                )
                    && seconds >= 0 => TimeSpan.FromSeconds(Math.Min(seconds, LongestTimeoutSeconds)),
            _ => throw query.Bad("timeout", "a number of seconds, 0 or more"),
        };
}
