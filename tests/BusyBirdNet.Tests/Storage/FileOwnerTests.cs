using System.Diagnostics;
using BusyBirdNet.Access;
using BusyBirdNet.Backups;
using BusyBirdNet.Storage;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Storage;

/// <summary>What root does in the data folder of another user, as under sudo.</summary>
public sealed class FileOwnerTests : IDisposable
{
    private const uint UserId = 54321;

    private readonly ScratchFolder data = new();
    private readonly ScratchFolder elsewhere = new();

    public FileOwnerTests()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux() && Environment.IsPrivilegedProcess, "It needs root on Linux.");
        GiveToUser(data.Path);
    }

    public void Dispose()
    {
        data.Dispose();
        elsewhere.Dispose();
    }

    [Fact]
    public void A_password_and_its_lock_file_are_the_users()
    {
        using var file = new AccessFile(data.File("new/folder"));

        new OwnerPassword(file).Set("correct horse");

        AssertAllIsTheUsers(data.Path);
    }

    [Fact]
    public async Task So_is_all_that_an_upgrade_a_server_a_salvage_and_a_restore_leave()
    {
        FormatFixture.CopyData(version: 1, data.Path);
        File.WriteAllText(data.File("config.json"), "");
        GiveToUser(data.Path);
        File.WriteAllText(elsewhere.File("roots"), "");
        File.CreateSymbolicLink(data.File("keys/link"), elsewhere.Path);
        await (await InProcessServer.StartAsync(data, settings: "", demo: false, port: 0)).DisposeAsync();
        File.Delete(data.File("keys/link"));
        Assert.True(FileOwners.BelongsToRoot(elsewhere.File("roots")));

        Salvage.Run(data.Path, elsewhere.File("salvaged"));
        GiveToUser(Directory.CreateDirectory(elsewhere.File("restored")).FullName);
        BackupArchive.Restore(FormatFixture.BackupPath(1), elsewhere.File("restored"));

        AssertAllIsTheUsers(data.Path);
        AssertAllIsTheUsers(elsewhere.File("salvaged"));
        AssertAllIsTheUsers(elsewhere.File("restored"));
    }

    private static void GiveToUser(string path)
    {
        using var chown = Process.Start("chown", ["-R", $"{UserId}", path]);
        chown.WaitForExit();
    }

    private static void AssertAllIsTheUsers(string folder)
    {
        var paths = Directory.GetFileSystemEntries(folder, "*", SearchOption.AllDirectories);
        Assert.NotEmpty(paths);
        Assert.All(paths.Append(folder), path => Assert.Equal(UserId, FileStatus.Of(path)!.UserId));
    }
}
