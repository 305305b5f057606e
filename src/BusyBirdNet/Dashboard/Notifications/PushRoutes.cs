using BusyBirdNet.Access;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Dashboard.Reading;
using BusyBirdNet.Push;
using BusyBirdNet.Web;

namespace BusyBirdNet.Dashboard.Notifications;

/// <summary>What <c>push.js</c> and the service worker ask for. No reply holds a subscription.</summary>
internal static class PushRoutes
{
    private const int MaxViews = 500;
    private const int MaxViewKeyLength = 300;

    public static void MapPush(this IEndpointRouteBuilder app, IEndpointRouteBuilder scriptRoutes)
    {
        scriptRoutes.MapPost("/push/key", GetKeyAsync).AddEndpointFilter(RequireOwnerAsync);
        scriptRoutes.MapPost("/push/save", SaveAsync).AddEndpointFilter(RequireOwnerAsync);
        scriptRoutes.MapPost("/push/remove", RemoveAsync).AddEndpointFilter(RequireOwnerAsync);

        // The worker has no page to tell it the store's id.
        app.MapPost("/ui/push/renew", RenewAsync).AddEndpointFilter(RequireOwnerAsync);
    }

    // A device lasts as long as its login, and a token has none.
    private static ValueTask<object?> RequireOwnerAsync(
        EndpointFilterInvocationContext invocation,
        EndpointFilterDelegate next
    )
    {
        if (!invocation.HttpContext.User.IsOwner())
        {
            throw new RefusedException(
                "Notifications are set up in the dashboard, not with a token.",
                Refusal.Forbidden
            );
        }

        return next(invocation);
    }

    private static async Task<IResult> GetKeyAsync(VapidKeys keys)
    {
        var pair = await keys.GetAsync();
        return Replies.Json(new KeyReply(pair.PublicKey));
    }

    private static async Task<IResult> SaveAsync(
        SaveRequest request,
        HttpContext context,
        PushDevices devices,
        TimelineCatalog timelines
    )
    {
        var report = new DeviceReport(
            Name: DeviceNames.Of(context.Request.Headers.UserAgent.ToString()),
            LoginId: context.User.LoginId(),
            Address: request.Subscription.ToAddress(),
            TimeZone: TimeZones.Find(request.TimeZone) is null ? request.UtcOffset : request.TimeZone,
            Views: FindViews(request.Views, timelines)
        );
        if (TimeZones.Find(report.TimeZone) is null)
        {
            throw new RefusedException("The device's time zone is not known.");
        }

        var device = request.Id is null
            ? await devices.AddAsync(report)
            : await devices.ReportAsync(request.Id, report);
        return Replies.Json(new SaveReply(device?.Id, device?.Error));
    }

    private static async Task<IResult> RemoveAsync(RemoveRequest request, PushDevices devices)
    {
        if (devices.Find(request.Id) is { } device)
        {
            await devices.RemoveAsync(device.Id);
        }

        return Replies.Done;
    }

    private static async Task<IResult> RenewAsync(RenewRequest request, PushDevices devices)
    {
        var address = request.Subscription.ToAddress();
        var device = devices.FindByEndpoint(request.OldEndpoint)
            ?? throw new RefusedException("No device has that subscription.", Refusal.NotFound);
        await devices.SetAddressAsync(device.Id, address);
        return Replies.Done;
    }

    /// <summary>A browser may still name a timeline that has been deleted, which is left out.</summary>
    private static List<WatchedView> FindViews(Dictionary<string, int> levelsByKey, TimelineCatalog timelines)
    {
        if (levelsByKey.Count > MaxViews || levelsByKey.Keys.Any(key => key.Length > MaxViewKeyLength))
        {
            throw new RefusedException(
                $"A device can be notified of {MaxViews} views, with keys of {MaxViewKeyLength} characters, at most."
            );
        }

        var views = new List<WatchedView>();
        foreach (var (key, level) in levelsByKey.OrderBy(pair => pair.Key, StringComparer.Ordinal))
        {
            if (ReadingView.Find(timelines, key) is { ListsUnread: true } view)
            {
                views.Add(new WatchedView(view.SingleTimeline?.Id, view.SourceId, level));
            }
        }

        return [.. views.DistinctBy(view => (view.TimelineId, view.SourceId))];
    }

    /// <summary>A subscription as browsers write it.</summary>
    internal sealed record Subscription(string Endpoint, SubscriptionKeys Keys)
    {
        public PushAddress ToAddress()
        {
            var address = new PushAddress(Endpoint, Keys.P256dh, Keys.Auth);
            address.Validate();
            return address;
        }
    }

    internal sealed record SubscriptionKeys(string P256dh, string Auth);

    /// <param name="Views">The lowest level to notify of, by the view's key.</param>
    /// <param name="Id">Null adds the device.</param>
    /// <param name="UtcOffset">As <c>+0900</c>. It stands in for a zone that is newer than our list of them.</param>
    internal sealed record SaveRequest(
        Subscription Subscription,
        Dictionary<string, int> Views,
        string TimeZone,
        string? Id = null,
        string UtcOffset = ""
    );

    internal sealed record RemoveRequest(string Id);

    internal sealed record RenewRequest(string OldEndpoint, Subscription Subscription);

    private sealed record KeyReply(string Key);

    /// <param name="Id">Null if the device has been removed.</param>
    /// <param name="Problem">Why its last notification failed.</param>
    private sealed record SaveReply(string? Id, string? Problem);
}
