using BusyBirdNet.Access;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Web;

namespace BusyBirdNet.Webhooks;

internal static class WebhookRoutes
{
    public static void MapWebhooks(this IEndpointRouteBuilder routes)
    {
        var group = routes.MapGroup("/api/timelines/{name}/webhook").RequireScope(Scope.Admin);
        group.MapGet("", (string name, AllowedTimelines reach, WebhookCatalog book) =>
            Describe(book.Find(reach.Require(name).Id))
        );
        group.MapPut("", async (string name, HttpRequest request, AllowedTimelines reach, WebhookCatalog book) =>
        {
            var timeline = reach.Require(name);
            await book.ChangeAsync(timeline, (await request.ReadObjectAsync()).Without("Site", "Managed", "LastError"));
            return Describe(book.Find(timeline.Id));
        });
        group.MapDelete("", async (string name, AllowedTimelines reach, WebhookCatalog book) =>
        {
            await book.ChangeAsync(reach.Require(name), null);
            return Replies.Done;
        });
    }

    private static IResult Describe(Webhook? hook) =>
        hook is null
            ? throw new RefusedException("This timeline has no webhook.", Refusal.NotFound)
            : Replies.Json(
                new
                {
                    Site = hook.Settings.Site(),
                    hook.Settings.MinLevel,
                    hook.Settings.Format,
                    hook.Managed,
                    LastError = hook.Error,
                }
            );
}
