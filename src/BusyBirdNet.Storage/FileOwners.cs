using System.Runtime.InteropServices;
using System.Text;
using BusyBirdNet.Storage.Files;

namespace BusyBirdNet.Storage;

/// <summary>
/// Gives what root makes in another user's folder to that user, or a command run with sudo would leave files that the
/// server cannot read. It does nothing for other users, or on other systems than Linux.
/// </summary>
public static class FileOwners
{
    private const uint RootId = 0;

    private static readonly EnumerationOptions AllButLinks = new()
    {
        RecurseSubdirectories = true,
        AttributesToSkip = FileAttributes.ReparsePoint,
    };

    public static bool BelongsToRoot(string path) => FileStatus.Of(path)?.UserId == RootId;

    /// <summary>Gives the folder, and all that root owns in it, to the owner of another file or folder.</summary>
    public static void GiveTree(string folder, string ownerOf)
    {
        var isRealFolder = new DirectoryInfo(folder) is { Exists: true, LinkTarget: null };
        if (!isRealFolder || FindOwner(ownerOf) is not { } owner)
        {
            return;
        }

        Give(folder, owner);
        foreach (var path in Directory.EnumerateFileSystemEntries(folder, "*", AllButLinks))
        {
            Give(path, owner);
        }
    }

    internal static void InheritFromFolder(string path)
    {
        var folder = Path.GetDirectoryName(Path.GetFullPath(path));
        if (folder is not null && FindOwner(folder) is { } owner)
        {
            Give(path, owner);
        }
    }

    /// <summary>Null unless this process is root's and the owner is someone else.</summary>
    private static FileStatus? FindOwner(string path)
    {
        if (!OperatingSystem.IsLinux() || !Environment.IsPrivilegedProcess || FileStatus.Of(path) is not { } status)
        {
            return null;
        }

        if (status.UserId != RootId)
        {
            return status;
        }

        // A server may work in a folder of root's that is opened to its group. In one like /tmp, anyone could have
        // left a file of the store's name.
        var isShared = File.GetUnixFileMode(path).HasFlag(UnixFileMode.StickyBit);
        var store = isShared ? null : FileStatus.Of(Path.Combine(path, Database.FileName));
        return store?.UserId == RootId ? null : store;
    }

    private static void Give(string path, FileStatus owner)
    {
        // A second name could be a link that the user made to a file of root's elsewhere.
        var status = FileStatus.Of(path);
        var hasOneName = status?.LinkCount == 1 || Directory.Exists(path);
        if (status?.UserId == RootId && hasOneName)
        {
            // This fails only on a file system that has no owners to change.
            _ = ChangeOwner(Encoding.UTF8.GetBytes(path + '\0'), owner.UserId, owner.GroupId);
        }
    }

    [DllImport("libc", EntryPoint = "lchown")]
    private static extern int ChangeOwner(byte[] path, uint userId, uint groupId);
}
