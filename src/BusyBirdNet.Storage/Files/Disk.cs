using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace BusyBirdNet.Storage.Files;

/// <summary>
/// Every way in which the store changes its files. Tests stand in for it to fill the disk or cut the power.
/// </summary>
internal class Disk
{
    // The system's error code is the low half of an HResult.
    private const int ErrorCodeMask = 0xFFFF;
    private const int LinuxNoSpace = 28;
    private const int LinuxQuotaExceeded = 122;
    private const int WindowsHandleDiskFull = 0x27;
    private const int WindowsDiskFull = 0x70;

    private const int ReadOnlyFlag = 0;

    public static bool IsFull(Exception exception) =>
        exception is IOException
        && ErrorCode(exception) is LinuxNoSpace or LinuxQuotaExceeded or WindowsHandleDiskFull or WindowsDiskFull;

    public static int ErrorCode(Exception exception) => exception.HResult & ErrorCodeMask;

    /// <summary>Opens the file, and makes it if need be so that only its owner can read it.</summary>
    public virtual SafeFileHandle Open(string path)
    {
        PrivateFiles.Open(path, FileShare.ReadWrite).Dispose();
        return File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Read);
    }

    public virtual void Write(SafeFileHandle file, ReadOnlySpan<byte> bytes, long offset) =>
        RandomAccess.Write(file, bytes, offset);

    public virtual void SetLength(SafeFileHandle file, long length) => RandomAccess.SetLength(file, length);

    public virtual void Sync(SafeFileHandle file) => RandomAccess.FlushToDisk(file);

    public virtual void Replace(string from, string to) => File.Move(from, to, overwrite: true);

    /// <summary>Until its folder is synced, a new or replaced name may not survive a power cut.</summary>
    public virtual void SyncFolder(string path)
    {
        // Windows has no call to sync a folder.
        if (OperatingSystem.IsWindows())
        {
            return;
        }

        // The framework opens no folder, so libc has to.
        var descriptor = OpenDescriptor(Encoding.UTF8.GetBytes(path + '\0'), ReadOnlyFlag);
        if (descriptor >= 0)
        {
            using var folder = new SafeFileHandle(descriptor, ownsHandle: true);
            RandomAccess.FlushToDisk(folder);
        }
    }

    [DllImport("libc", EntryPoint = "open")]
    private static extern int OpenDescriptor(byte[] path, int flags);
}
