using BusyBirdNet.Configuration;
using BusyBirdNet.Storage;
using BusyBirdNet.Web;

namespace BusyBirdNet.Backups;

internal static class BackupRoutes
{
    public static void MapBackup(this IEndpointRouteBuilder routes) =>
        routes.MapPost(
            "/api/backup",
            async (HttpRequest request, BackupMaker maker, ServerConfiguration configuration) =>
            {
                var path = Path.Combine(configuration.DataFolder, $"backup-{Guid.NewGuid():N}.zip");
                await maker.WriteAsync(
                    path,
                    new QueryValues(request).Flag("secrets"),
                    request.HttpContext.RequestAborted
                );
                return TypedResults.File(
                    new FileStream(
                        path,
                        FileMode.Open,
                        FileAccess.Read,
                        FileShare.None,
                        1 << 16,
                        FileOptions.DeleteOnClose
                    ),
                    "application/zip",
                    "busybird-backup.zip"
                );
            }
        );

    public static void MapCompaction(this IEndpointRouteBuilder routes) =>
        routes.MapPost("/api/compact", async (LiteStore store, CancellationToken cancellation) =>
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
        });
}
