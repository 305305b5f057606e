using BusyBirdNet.Storage.Files;
using Microsoft.Win32.SafeHandles;

namespace BusyBirdNet.Tests.Faults;

/// <summary>Lets files grow by so many bytes. As a real disk does, it writes the part that fits.</summary>
internal sealed class SmallDisk : Disk
{
    // ENOSPC, the error number of a full disk.
    private const int NoSpace = 28;

    public long Room { get; set; } = long.MaxValue;

    public override void Write(SafeFileHandle file, ReadOnlySpan<byte> bytes, long offset)
    {
        var growth = Math.Clamp(offset + bytes.Length - RandomAccess.GetLength(file), 0, bytes.Length);
        var lacking = (int)Math.Max(0, growth - Room);
        base.Write(file, bytes[..^lacking], offset);
        Room -= growth - lacking;
        if (lacking > 0)
        {
            throw new IOException("No space left on device", NoSpace);
        }
    }
}
