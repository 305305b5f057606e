using System.IO.Pipelines;
using BusyBirdNet.Core;

namespace BusyBirdNet.Exchange;

/// <summary>An input as a file, for the readers that have to seek. A temporary copy is deleted at the end.</summary>
internal sealed class FileOnDisk(string path, DirectoryInfo? temporaryFolder) : IDisposable
{
    public string Path => path;

    /// <param name="content">Has all of the input, including what has been looked at.</param>
    public static async Task<FileOnDisk> OfAsync(Stream input, PipeReader content)
    {
        if (input is FileStream { CanSeek: true } file)
        {
            return new FileOnDisk(file.Name, temporaryFolder: null);
        }

        var copy = CreateTemporary();
        try
        {
            await using var output = File.Create(copy.Path);
            await content.CopyToAsync(output);
            return copy;
        }
        catch (IOException error)
        {
            copy.Dispose();
            throw CannotCopy(error);
        }
        catch
        {
            copy.Dispose();
            throw;
        }
    }

    public void Dispose() => temporaryFolder?.Delete(recursive: true);

    private static FileOnDisk CreateTemporary()
    {
        try
        {
            // Only its owner can read such a folder.
            var folder = Directory.CreateTempSubdirectory("busybird-import-");
            return new FileOnDisk(System.IO.Path.Combine(folder.FullName, "file"), folder);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw CannotCopy(error);
        }
    }

    private static RefusedException CannotCopy(Exception cause) =>
        new(
            "The file could not be copied to the temporary folder; give its path to busybird import instead.",
            Refusal.DiskFull,
            cause
        );
}
