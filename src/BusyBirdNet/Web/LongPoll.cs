using System.Globalization;
using BusyBirdNet.Core;

namespace BusyBirdNet.Web;

/// <summary>Holds a request until a timeline changes.</summary>
internal static class LongPoll
{
    private static readonly TimeSpan LongestTimeout = TimeSpan.FromDays(30);

    /// <summary>Returns when <paramref name="isDone"/> is true, or when the request's <c>timeout</c> is up.</summary>
    public static async Task WaitAsync(HttpContext context, QueryValues query, int[] timelineIds, Func<bool> isDone)
    {
        var services = context.RequestServices;
        var stopping = services.GetRequiredService<IHostApplicationLifetime>().ApplicationStopping;
        var clock = services.GetRequiredService<TimeProvider>();
        using var timeout = new CancellationTokenSource(ReadTimeout(query), clock);
        using var linked = CancellationTokenSource.CreateLinkedTokenSource(
            context.RequestAborted,
            stopping,
            timeout.Token
        );
        try
        {
            await services.GetRequiredService<TimelineWatcher>().WaitAsync(timelineIds, isDone, linked.Token);
        }
        catch (OperationCanceledException) when (stopping.IsCancellationRequested)
        {
            throw new RefusedException("The server is stopping.", Refusal.Unavailable);
        }
        catch (OperationCanceledException) when (timeout.IsCancellationRequested)
        {
            // The callers gather their reply in this check, so one last call brings it up to date.
            isDone();
        }
    }

    private static TimeSpan ReadTimeout(QueryValues query)
    {
        var text = query["timeout"];
        if (string.IsNullOrEmpty(text))
        {
            return Timeout.InfiniteTimeSpan;
        }

        var isNumber = double.TryParse(
            text,
            NumberStyles.AllowDecimalPoint,
            CultureInfo.InvariantCulture,
            out var seconds
        );
        if (isNumber && seconds >= 0)
        {
            return TimeSpan.FromSeconds(Math.Min(seconds, LongestTimeout.TotalSeconds));
        }

        throw query.Invalid("timeout", "a number of seconds, 0 or more");
    }
}
