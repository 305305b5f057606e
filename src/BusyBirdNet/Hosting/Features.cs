using BusyBirdNet.Access;
using BusyBirdNet.Api;
using BusyBirdNet.Backups;
using BusyBirdNet.Cards;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Dashboard;
using BusyBirdNet.Exchange;
using BusyBirdNet.Following;
using BusyBirdNet.GoogleReader;
using BusyBirdNet.Learning;
using BusyBirdNet.Pictures;
using BusyBirdNet.Publishing;
using BusyBirdNet.Publishing.Registry;
using BusyBirdNet.Push;
using BusyBirdNet.Sending;
using BusyBirdNet.Today;
using BusyBirdNet.Transfer;
using BusyBirdNet.Web;
using BusyBirdNet.Webhooks;

namespace BusyBirdNet.Hosting;

/// <summary>The list of the server's features: each one's services, and each one's routes.</summary>
internal static class Features
{
    public static IServiceCollection AddFeatures(this IServiceCollection services)
    {
        services.AddSingleton<TimelineWatcher>();
        services.AddSingleton<CardRenderer>();

        services.AddSingleton<Importer>();
        services.AddSingleton<StatusImport>();
        services.AddSingleton<OpmlImport>();

        services.AddSingleton<Publisher>();
        services.AddRegistry();

        services.AddSignalR().AddJsonProtocol(json => json.PayloadSerializerOptions = new(SettingsJson.Options));
        services.AddSingleton<ChangeLog>();
        services.AddHostedService<SameNewsWorker>();
        services.AddLearning();
        services.AddToday();
        services.AddGoogleReader();

        services.AddSingleton<WebhookCatalog>();
        services.AddHostedService<WebhookSender>();

        services.AddPush();
        services.AddPictures();
        services.AddBackups();

        return services.AddDashboard();
    }

    public static void MapFeatures(this WebApplication app)
    {
        app.MapHealth();
        app.MapTokens();
        app.MapStatuses();
        app.MapStatusChanges();
        app.MapFullText();
        app.MapLongPolls();
        app.MapTimelines();
        app.MapSources();
        app.MapRules();
        app.MapLearning();
        app.MapToday();
        app.MapImport();
        app.MapExport();
        app.MapGoogleReader();
        app.MapPublishing();
        app.MapRegistry();
        app.MapOwnTwtxt();
        app.MapRobots();
        app.MapSending();
        app.MapChanges();
        app.MapHub<TimelineHub>("/hub").RequireScope(Scope.Read);
        app.MapTransfer();
        app.MapWebhooks();
        app.MapBackup();
        app.MapCompaction();
        app.MapRepair();
        app.MapPictures();
        app.MapDashboard();
    }
}
