using BusyBirdNet.Access;
using BusyBirdNet.Backups;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Following;
using BusyBirdNet.Transfer;
using BusyBirdNet.Web;
using BusyBirdNet.Webhooks;

namespace BusyBirdNet.Hosting;

/// <summary>What scripts and other instances use beyond BusyBird's API.</summary>
internal static class ScriptServices
{
    public static IServiceCollection AddScriptServices(this IServiceCollection services)
    {
        services.AddSignalR().AddJsonProtocol(json => json.PayloadSerializerOptions = new(SettingsJson.Options));
        return services
            .AddSingleton<ChangeLog>()
            .AddSingleton<WebhookCatalog>()
            .AddHostedService<WebhookSender>()
            .AddSingleton<BackupMaker>()
            .AddHostedService<BackupSchedule>();
    }

    public static void MapScriptRoutes(this WebApplication app)
    {
        // Made now, so that it notes a change before any waiting poll is woken by it.
        app.Services.GetRequiredService<ChangeLog>();
        app.MapChanges();
        app.MapHub<TimelineHub>("/hub").RequireScope(Scope.Read);
        app.MapTransfer();
        app.MapWebhooks();
        app.MapBackup();
        app.MapCompaction();
        app.MapGet("/openapi.json", () =>
                TypedResults.Stream(
                    typeof(ScriptServices).Assembly.GetManifestResourceStream("openapi.json")!,
                    Replies.JsonType
                )
            )
            .RequireScope(Scope.Read);
    }
}
