using System.Globalization;
using BusyBirdNet.Access;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Dashboard.Composing;
using BusyBirdNet.Dashboard.Connecting;
using BusyBirdNet.Dashboard.Login;
using BusyBirdNet.Dashboard.Notifications;
using BusyBirdNet.Dashboard.Offline;
using BusyBirdNet.Dashboard.Reading;
using BusyBirdNet.Dashboard.Rules;
using BusyBirdNet.Dashboard.Shell;
using BusyBirdNet.Following;

namespace BusyBirdNet.Dashboard;

/// <summary>Adds the dashboard's services and routes to the server.</summary>
internal static class DashboardSetup
{
    public static IServiceCollection AddDashboard(this IServiceCollection services)
    {
        services.AddRazorComponents().AddInteractiveServerComponents();
        return services
            .AddReadingJson()
            .AddOffline()
            .AddConnecting()
            .AddSingleton<MarkHistory>()
            .AddHostedService(provider => provider.GetRequiredService<MarkHistory>())
            .AddSingleton<ViewPreferences>()
            .AddSingleton<ReadingList>()
            .AddSingleton<ListPages>()
            .AddSingleton<BulkSelection>()
            .AddSingleton<Notices>()
            .AddSingleton<RowRenderer>()
            .AddSingleton<SourceLinks>()
            .AddSingleton<CustomStylesheet>()
            .AddSingleton<SourceTree>()
            .AddSingleton<SavedViewCounts>()
            .AddHostedService(provider => provider.GetRequiredService<SavedViewCounts>())
            .AddSingleton<NetworkActions>();
    }

    public static void MapDashboard(this WebApplication app)
    {
        app.UseAntiforgery();
        app.MapStaticAssets().AllowEveryone();
        app.MapGet("/custom.css", (CustomStylesheet stylesheet) => stylesheet.Serve());
        app.MapLogin();
        app.MapConnecting();

        var scriptRoutes = app.MapGroup("/ui/{storeId}").AddEndpointFilter(RequireSameStoreAsync);
        scriptRoutes.AddEndpointFilter(TellTimeAsync);
        scriptRoutes.MapReading();
        scriptRoutes.MapOffline();
        scriptRoutes.MapSidebar();
        scriptRoutes.MapTuning();
        scriptRoutes.MapComposing();
        app.MapPush(scriptRoutes);

        app.MapRazorComponents<App>()
            .AddInteractiveServerRenderMode(blazor => blazor.ContentSecurityFrameAncestorsPolicy = null);
    }

    // Browsers date their marks from this. It is read last, so that it is not before any change that the reply shows.
    private static async ValueTask<object?> TellTimeAsync(
        EndpointFilterInvocationContext invocation,
        EndpointFilterDelegate next
    )
    {
        var result = await next(invocation);
        var context = invocation.HttpContext;
        var now = context.RequestServices.GetRequiredService<TimeProvider>().GetUtcNow().ToUnixTimeMilliseconds();
        context.Response.Headers[MarkAge.ServerTimeHeader] = now.ToString(CultureInfo.InvariantCulture);
        return result;
    }

    // Browsers keep unsent acks, which name statuses by sequence number. In another data folder the same numbers
    // belong to other statuses.
    private static ValueTask<object?> RequireSameStoreAsync(
        EndpointFilterInvocationContext invocation,
        EndpointFilterDelegate next
    )
    {
        var context = invocation.HttpContext;
        var storeId = context.GetRouteValue("storeId") as string;
        var store = context.RequestServices.GetRequiredService<IStatusStore>();
        if (storeId != store.Identity)
        {
            throw new RefusedException("This page belongs to another data folder; reload it.", Refusal.Conflict);
        }

        return next(invocation);
    }
}
