using System.Text.Json;
using BusyBirdNet.Configuration;
using BusyBirdNet.Core;
using BusyBirdNet.Pictures;
using BusyBirdNet.Push;
using BusyBirdNet.Sources;
using BusyBirdNet.Storage;
using BusyBirdNet.Text;
using BusyBirdNet.Webhooks;

namespace BusyBirdNet.Backups;

/// <summary>Decides what goes into a backup.</summary>
internal sealed class BackupMaker(
    LiteStore store,
    SourceBackup sources,
    BackupOmissions omittedSettings,
    KeptPictures keptPictures,
    ServerConfiguration configuration,
    TimeProvider clock
)
{
    /// <summary>Writes a whole backup at the path, or leaves nothing there. A damaged status stops it.</summary>
    public Task WriteAsync(string path, bool secrets, CancellationToken cancellation) =>
        WriteAsync(path, secrets, allowDamaged: false, cancellation);

    /// <summary>Returns the number of damaged statuses, for which the backup has only a placeholder.</summary>
    public async Task<int> WriteAsync(string path, bool secrets, bool allowDamaged, CancellationToken cancellation)
    {
        try
        {
            var damagedCount = 0;
            PrivateFiles.CreateFolder(Path.GetDirectoryName(path)!);
            await PrivateFiles.ReplaceAsync(path, async file =>
                damagedCount = await WriteArchiveAsync(file, secrets, allowDamaged, cancellation)
            );
            return damagedCount;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or InvalidDataException)
        {
            throw new RefusedException($"The backup could not be written: {error.Message}", Refusal.Unavailable, error);
        }
    }

    private async Task<int> WriteArchiveAsync(
        Stream output,
        bool secrets,
        bool allowDamaged,
        CancellationToken cancellation
    )
    {
        var files = new BackupFiles(configuration, secrets);
        List<string> omissions = [.. omittedSettings.List(secrets), .. files.Omissions];
        var damagedCount = 0;

        JsonElement? Adapt(string kind, JsonElement document) => AdaptDocument(kind, document, secrets);

        async Task DumpStoreAsync(Stream dump)
        {
            if (!allowDamaged)
            {
                await store.DumpAsync(dump, Adapt, cancellation);
                return;
            }

            damagedCount = await store.DumpWithPlaceholdersAsync(dump, Adapt, cancellation);
            if (damagedCount > 0)
            {
                omissions.Add($"The content of {Wording.Statuses(damagedCount)}, which was damaged already");
            }
        }

        var contents = files.Contents.Select(file => (file.Key, file.Value));

        // The pictures are listed after the store is written, so that none that it records as kept is missing.
        var pictures = keptPictures.OpenAll(cancellation);
        await BackupArchive.WriteAsync(output, DumpStoreAsync, contents, clock.GetUtcNow(), omissions, pictures);
        return damagedCount;
    }

    private JsonElement? AdaptDocument(string kind, JsonElement document, bool secrets)
    {
        // These are about this data folder, and would be false of a restored one.
        if (kind is BackupSchedule.FailureKind or DamageLog.Kind)
        {
            return null;
        }

        if (secrets)
        {
            return document;
        }

        // These are left out whole, as a webhook's or a device's address is its secret.
        var isSecret = kind is WebhookCatalog.Kind or PushDevices.Kind or VapidKeys.Kind;
        return isSecret ? null : sources.Portable(kind, document);
    }
}
