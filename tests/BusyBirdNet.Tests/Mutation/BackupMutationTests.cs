using System.IO.Compression;
using BusyBirdNet.Backups;
using BusyBirdNet.Core;
using BusyBirdNet.Storage;
using BusyBirdNet.Tests.Api;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Mutation;

/// <summary>What is restored is opened as a store alone, so nothing that it names is contacted.</summary>
public class BackupMutationTests : ServerTest
{
    // The archive's hashes should refuse nearly every case.
    [Fact]
    public async Task A_damaged_archive_is_restored_whole_or_leaves_nothing()
    {
        var trial = new Trial(15)
        {
            Samples = [await BackUpAsync()],
            Damage = (mutator, zip) => mutator.Overwrite(zip),
            LeastTaken = 0,
        };

        await trial.RunAsync(zip => RestoreAsync(zip, expected: 2));
    }

    [Fact]
    public async Task A_damaged_dump_with_the_right_hash_is_restored_or_leaves_nothing()
    {
        using var zip = new ZipArchive(new MemoryStream(await BackUpAsync()));
        using var dump = new MemoryStream();
        zip.GetEntry("store.dump")!.Open().CopyTo(dump);
        var trial = new Trial(20) { Samples = [dump.ToArray()], Damage = (mutator, bytes) => mutator.Overwrite(bytes) };

        await trial.RunAsync(async bytes =>
        {
            using var archive = new MemoryStream();
            await BackupArchive.WriteAsync(
                archive,
                output => output.WriteAsync(bytes).AsTask(),
                [],
                DateTimeOffset.UnixEpoch
            );
            return await RestoreAsync(archive.ToArray(), expected: null);
        });
    }

    private static async Task<bool> RestoreAsync(byte[] zip, int? expected)
    {
        using var scratch = new ScratchFolder();
        var data = Directory.CreateDirectory(scratch.File("data"));
        await File.WriteAllBytesAsync(scratch.File("backup.zip"), zip);
        try
        {
            var count = BackupArchive.Restore(scratch.File("backup.zip"), data.FullName).Statuses;
            Assert.Equal(expected ?? count, count);
        }
        catch (RefusedException)
        {
            Assert.Empty(data.GetFileSystemInfos());
            return false;
        }

        LiteStore.Open(data.FullName).Dispose();
        return true;
    }

    private async Task<byte[]> BackUpAsync()
    {
        await Api.AddManyAsync(2);
        using var reply = await Api.Http.PostAsync("api/backup", null);
        return await reply.EnsureSuccessStatusCode().Content.ReadAsByteArrayAsync();
    }
}
