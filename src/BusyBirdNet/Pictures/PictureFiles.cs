using System.Security.Cryptography;
using System.Text;

namespace BusyBirdNet.Pictures;

/// <summary>What the cache and the kept pictures do alike.</summary>
internal static class PictureFiles
{
    public const string UnfinishedExtension = ".part";

    public static string NameOf(string address) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(address)), 0, 16);

    public static bool IsFinished(string path) => !path.EndsWith(UnfinishedExtension, StringComparison.Ordinal);

    /// <summary>Null if there is no such file. It can be read to its end even if it is removed meanwhile.</summary>
    public static FileStream? TryOpen(string path)
    {
        try
        {
            const FileShare LetOthersRemove = FileShare.Read | FileShare.Delete;
            return File.Exists(path) ? new FileStream(path, FileMode.Open, FileAccess.Read, LetOthersRemove) : null;
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            return null;
        }
    }
}
