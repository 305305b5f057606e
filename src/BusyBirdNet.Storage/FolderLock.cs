using BusyBirdNet.Core;
using BusyBirdNet.Storage.Files;

namespace BusyBirdNet.Storage;

/// <summary>
/// Keeps other processes out of a data folder. On Linux LiteDB lets a second process open the file, and then loses
/// writes.
/// </summary>
internal static class FolderLock
{
    private const string FileName = "busybird.lock";

    // What each system answers when another process holds the file.
    private const int WindowsSharingViolation = 32;
    private const int LinuxWouldBlock = 11;
    private const int BsdWouldBlock = 35;

    /// <summary>The lock is held until the stream is disposed.</summary>
    public static FileStream Acquire(string folder)
    {
        try
        {
            return PrivateFiles.Open(Path.Combine(folder, FileName), FileShare.None);
        }
        catch (IOException exception) when (IsHeldElsewhere(exception))
        {
            throw new RefusedException(
                $"The data folder {folder} is in use by another busybird; "
                    + "stop that one or choose another folder with --data.",
                Refusal.Conflict,
                exception
            );
        }
    }

    private static bool IsHeldElsewhere(IOException exception)
    {
        var code = Disk.ErrorCode(exception);
        if (OperatingSystem.IsWindows())
        {
            return code == WindowsSharingViolation;
        }

        return code == (OperatingSystem.IsLinux() ? LinuxWouldBlock : BsdWouldBlock);
    }
}
