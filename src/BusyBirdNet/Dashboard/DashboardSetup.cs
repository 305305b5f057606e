using BusyBirdNet.Access;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Dashboard.Composing;
using BusyBirdNet.Dashboard.Login;
using BusyBirdNet.Dashboard.Reading;
using BusyBirdNet.Dashboard.Rules;
using BusyBirdNet.Dashboard.Shell;

namespace BusyBirdNet.Dashboard;

internal static class DashboardSetup
{
    // Pictures and media come from anywhere; everything that can run comes from here. Cards set one style attribute.
    private const string ContentPolicy =
        "default-src 'self'; script-src 'self'; style-src 'self'; style-src-attr 'unsafe-inline'; img-src 'self' data: http: https:; "
        + "media-src http: https:; object-src 'none'; base-uri 'self'; form-action 'self'; frame-ancestors 'none'";

    public static IServiceCollection AddDashboard(this IServiceCollection services)
    {
        services.AddRazorComponents().AddInteractiveServerComponents();
        return services
            .AddReadingJson()
            .AddSingleton<ViewPreferences>()
            .AddSingleton<ReadingList>()
            .AddSingleton<CustomStylesheet>()
            .AddSingleton<NetworkActions>();
    }

    public static void UseContentPolicy(this WebApplication app) =>
        app.Use(
            (context, next) =>
            {
                var headers = context.Response.Headers;
                (headers.ContentSecurityPolicy, headers.XContentTypeOptions, headers["Referrer-Policy"]) = (
                    ContentPolicy,
                    "nosniff",
                    "same-origin"
                );
                return next(context);
            }
        );

    public static void MapDashboard(this WebApplication app)
    {
        app.UseAntiforgery();
        app.MapStaticAssets().AllowEveryone();
        app.MapGet("/custom.css", (CustomStylesheet sheet) => sheet.Reply());
        app.MapLogin();
        // Browsers name statuses by sequence number and keep unsent acks, which must not reach another data folder's.
        var group = app.MapGroup("/ui/{storeId}")
            .AddEndpointFilter(
                (call, next) =>
                    call.HttpContext.GetRouteValue("storeId") as string
                    == app.Services.GetRequiredService<IStatusStore>().Identity
                        ? next(call)
                        : throw new RefusedException(
                            "This page belongs to another data folder; reload it.",
                            Refusal.Conflict
                        )
            );
        group.MapReading();
        group.MapTuning();
        group.MapComposing();
        app.MapRazorComponents<App>()
            .AddInteractiveServerRenderMode(blazor => blazor.ContentSecurityFrameAncestorsPolicy = null);
    }
}
