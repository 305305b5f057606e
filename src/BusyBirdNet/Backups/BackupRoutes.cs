using BusyBirdNet.Configuration;
using BusyBirdNet.Storage;
using BusyBirdNet.Web;

namespace BusyBirdNet.Backups;

/// <summary>The routes that back up and compact the store.</summary>
internal static class BackupRoutes
{
    private const int BufferBytes = 64 * 1024;

    public static void MapBackup(this IEndpointRouteBuilder routes) => routes.MapPost("/api/backup", BackUpAsync);

    public static void MapCompaction(this IEndpointRouteBuilder routes) => routes.MapPost("/api/compact", CompactAsync);

    private static async Task<IResult> BackUpAsync(
        HttpRequest request,
        BackupMaker maker,
        ServerConfiguration configuration
    )
    {
        var path = Path.Combine(configuration.DataFolder, $"backup-{Guid.NewGuid():N}.zip");
        var secrets = new QueryValues(request).Flag("secrets");
        await maker.WriteAsync(path, secrets, request.HttpContext.RequestAborted);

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
