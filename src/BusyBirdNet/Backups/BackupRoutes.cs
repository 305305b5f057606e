using BusyBirdNet.Configuration;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Storage;
using BusyBirdNet.Web;

namespace BusyBirdNet.Backups;

/// <summary>The routes that back up, compact and repair the store.</summary>
internal static class BackupRoutes
{
    private const int BufferBytes = 64 * 1024;

    public static IServiceCollection AddBackups(this IServiceCollection services) =>
        services
            .AddSingleton(CreateBackupFolder)
            .AddSingleton<BackupOmissions>()
            .AddSingleton<BackupMaker>()
            .AddSingleton<BackupSchedule>()
            .AddHostedService(provider => provider.GetRequiredService<BackupSchedule>())
            .AddSingleton<Repair>()
            .AddHostedService<DamageLog>();

    public static void MapBackup(this IEndpointRouteBuilder routes) => routes.MapPost("/api/backup", BackUpAsync);

    public static void MapCompaction(this IEndpointRouteBuilder routes) => routes.MapPost("/api/compact", CompactAsync);

    public static void MapRepair(this IEndpointRouteBuilder routes) => routes.MapPost("/api/repair", RepairAsync);

    private static BackupFolder CreateBackupFolder(IServiceProvider provider)
    {
        var configuration = provider.GetRequiredService<ServerConfiguration>();
        return new BackupFolder(configuration.DataFolder, configuration.Settings.Backups);
    }

    private static async Task<IResult> BackUpAsync(
        HttpRequest request,
        BackupMaker maker,
        ServerConfiguration configuration
    )
    {
        var path = Path.Combine(configuration.DataFolder, $"backup-{Guid.NewGuid():N}.zip");
        var query = new QueryValues(request);
        await maker.WriteAsync(
            path,
            query.Flag("secrets"),
            query.Flag("allow_damaged"),
            request.HttpContext.RequestAborted
        );

        var file = new FileStream(
            path,
            FileMode.Open,
            FileAccess.Read,
            FileShare.None,
            BufferBytes,
            FileOptions.DeleteOnClose
        );
        return TypedResults.File(file, "application/zip", "busybird-backup.zip");
    }

    private static async Task<IResult> RepairAsync(
        HttpRequest request,
        Repair repair,
        LiteStore store,
        TimelineCatalog timelines
    )
    {
        store.VerifyBodies(request.HttpContext.RequestAborted);
        var recovered = await repair.RecoverAsync();
        var deleted = new QueryValues(request).Flag("delete") ? await repair.DeleteAsync() : 0;
        var damaged = store
            .Damage.List()
            .Select(entry => new { Timeline = timelines.Find(entry.TimelineId)?.Name, entry.Id });
        return Replies.Json(
            new
            {
                Error = (string?)null,
                Recovered = recovered,
                Deleted = deleted,
                Damaged = damaged,
            }
        );
    }

    private static async Task<IResult> CompactAsync(LiteStore store, CancellationToken cancellation)
    {
        var (before, after) = await store.CompactAsync(cancellation);
        return Replies.Json(
            new
            {
                Error = (string?)null,
                BytesBefore = before,
                BytesAfter = after,
            }
        );
    }
}
