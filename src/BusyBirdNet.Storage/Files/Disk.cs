using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace BusyBirdNet.Storage.Files;

/// <summary>Every way in which the store changes its files. Tests stand in for it to fill the disk or cut the power.</summary>
internal class Disk
{
    // ENOSPC and EDQUOT on Linux, then the two Windows codes.
    public static bool IsFull(Exception fault) =>
        fault is IOException && (fault.HResult & 0xFFFF) is 28 or 122 or 0x27 or 0x70;

    /// <summary>Makes the file if need be.</summary>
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

    /// <summary>Until this, a new or replaced name may not survive a power cut.</summary>
    public virtual void SyncFolder(string path)
    {
        // The framework opens no folder, and Windows has no call to sync one.
        if (
            !OperatingSystem.IsWindows()
            && OpenForReading(Encoding.UTF8.GetBytes(path + '\0'), 0) is >= 0 and var descriptor
        )
        {
            using var folder = new SafeFileHandle(descriptor, ownsHandle: true);
            RandomAccess.FlushToDisk(folder);
        }
    }

    [DllImport("libc", EntryPoint = "open")]
    private static extern int OpenForReading(byte[] path, int flags);
}
