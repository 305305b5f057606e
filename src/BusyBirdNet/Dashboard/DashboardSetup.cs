using BusyBirdNet.Configuration;
using BusyBirdNet.Dashboard.Reading;
using BusyBirdNet.Dashboard.Shell;
using Microsoft.AspNetCore.DataProtection;

namespace BusyBirdNet.Dashboard;

internal static class DashboardSetup
{
    // Pictures and media come from anywhere; everything that can run comes from here. Cards set one style attribute.
    private const string ContentPolicy = "default-src 'self'; script-src 'self'; style-src 'self'; style-src-attr 'unsafe-inline'; img-src 'self' data: http: https:; "
        + "media-src http: https:; object-src 'none'; base-uri 'self'; form-action 'self'; frame-ancestors 'none'";

    public static IServiceCollection AddDashboard(this IServiceCollection services, ServerConfiguration configuration)
    {
        services.AddDataProtection().SetApplicationName("BusyBirdNet").PersistKeysToFileSystem(new DirectoryInfo(Path.Combine(configuration.DataFolder, "keys")));
        services.AddRazorComponents().AddInteractiveServerComponents();
        return services.AddReadingJson().AddSingleton<ReadingChoices>().AddSingleton<ReadingList>().AddSingleton<StoreIdentity>().AddSingleton<OwnStylesheet>();
    }

    public static void MapDashboard(this WebApplication app)
    {
        app.Use((context, next) =>
        {
            var headers = context.Response.Headers;
            (headers.ContentSecurityPolicy, headers.XContentTypeOptions, headers["Referrer-Policy"]) = (ContentPolicy, "nosniff", "same-origin");
            return next(context);
        });
        app.UseAntiforgery();
        app.MapStaticAssets();
        app.MapGet("/custom.css", (OwnStylesheet sheet) => sheet.Reply());
        app.MapReading();
        app.MapRazorComponents<App>().AddInteractiveServerRenderMode(blazor => blazor.ContentSecurityFrameAncestorsPolicy = null);
    }
}
