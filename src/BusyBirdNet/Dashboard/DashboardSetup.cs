using BusyBirdNet.Access;
using BusyBirdNet.Dashboard.Reading;
using BusyBirdNet.Dashboard.Shell;
using BusyBirdNet.Dashboard.Talking;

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
            .AddSingleton<ReadingChoices>()
            .AddSingleton<ReadingList>()
            .AddSingleton<OwnStylesheet>()
            .AddSingleton<TalkBar>();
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
        app.MapStaticAssets().Open();
        app.MapGet("/custom.css", (OwnStylesheet sheet) => sheet.Reply());
        app.MapReading();
        app.MapRazorComponents<App>()
            .AddInteractiveServerRenderMode(blazor => blazor.ContentSecurityFrameAncestorsPolicy = null);
    }
}
