using BusyBirdNet.Access;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Web;

namespace BusyBirdNet.Webhooks;

/// <summary>The routes that show, set and remove a timeline's webhook.</summary>
internal static class WebhookRoutes
{
    public static void MapWebhooks(this IEndpointRouteBuilder routes)
    {
        var group = routes.MapGroup("/api/timelines/{name}/webhook").RequireScope(Scope.Admin);
        group.MapGet("", Get);
        group.MapPut("", PutAsync);
        group.MapDelete("", DeleteAsync);
    }

    private static IResult Get(string name, AllowedTimelines timelines, WebhookCatalog webhooks) =>
        Describe(webhooks.Find(timelines.Require(name).Id));

    private static async Task<IResult> PutAsync(
        string name,
        HttpRequest request,
        AllowedTimelines timelines,
        WebhookCatalog webhooks
    )
    {
        var timeline = timelines.Require(name);
        var body = await request.ReadObjectAsync();

        // A client may send back what it has read, so the read-only keys are ignored.
        await webhooks.ChangeAsync(timeline, body.Without("Site", "Managed", "LastError"));
        return Describe(webhooks.Find(timeline.Id));
    }

    private static async Task<IResult> DeleteAsync(string name, AllowedTimelines timelines, WebhookCatalog webhooks)
    {
        await webhooks.ChangeAsync(timelines.Require(name), changes: null);
        return Replies.Done;
    }

    private static IResult Describe(Webhook? hook)
    {
        if (hook is null)
        {
            throw new RefusedException("This timeline has no webhook.", Refusal.NotFound);
        }

        var reply = new
        {
            Site = hook.Settings.Site(),
            hook.Settings.MinLevel,
            hook.Settings.Format,
            hook.Managed,
            LastError = hook.Error,
        };
        return Replies.Json(reply);
    }
}
