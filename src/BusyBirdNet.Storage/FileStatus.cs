using System.Runtime.InteropServices;
using System.Text;

namespace BusyBirdNet.Storage;

/// <summary>What Linux knows of a file and the framework does not tell.</summary>
/// <param name="IsSpecial">It is a pipe, a device or a socket.</param>
/// <param name="LinkCount">How many names the file has.</param>
public sealed record FileStatus(bool IsSpecial, uint LinkCount, uint UserId, uint GroupId, ulong Inode)
{
    // The layout of struct statx, which is the same on every processor.
    private const int StatxLength = 256;
    private const int LinkCountOffset = 16;
    private const int UserIdOffset = 20;
    private const int GroupIdOffset = 24;
    private const int ModeOffset = 28;
    private const int InodeOffset = 32;

    private const int CurrentFolder = -100;
    private const uint BasicFields = 0x7FF;
    private const int TypeMask = 0xF000;
    private const int RegularType = 0x8000;
    private const int FolderType = 0x4000;

    /// <summary>Follows links. Null if there is no such file, or the system cannot tell.</summary>
    public static FileStatus? Of(string path)
    {
        var buffer = new byte[StatxLength];
        if (!OperatingSystem.IsLinux() || !TryRead(path, buffer))
        {
            return null;
        }

        var type = BitConverter.ToUInt16(buffer, ModeOffset) & TypeMask;
        return new FileStatus(
            IsSpecial: type is not (RegularType or FolderType),
            BitConverter.ToUInt32(buffer, LinkCountOffset),
            BitConverter.ToUInt32(buffer, UserIdOffset),
            BitConverter.ToUInt32(buffer, GroupIdOffset),
            BitConverter.ToUInt64(buffer, InodeOffset)
        );
    }

    private static bool TryRead(string path, byte[] buffer)
    {
        try
        {
            return Statx(CurrentFolder, Encoding.UTF8.GetBytes(path + '\0'), flags: 0, BasicFields, buffer) == 0;
        }
        catch (EntryPointNotFoundException)
        {
            // An old C library has no statx.
            return false;
        }
    }

    [DllImport("libc", EntryPoint = "statx")]
    private static extern int Statx(int folder, byte[] path, int flags, uint mask, [Out] byte[] status);
}
