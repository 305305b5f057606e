using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Storage;

namespace BusyBirdNet.Cli;

/// <summary>
/// Writes a command's output where a path leads. A file gets all of it or stays as it was. A link, a pipe or a device
/// is written to, and is never replaced.
/// </summary>
internal static class OutputFile
{
    public const string StandardOutput = "-";

    private const int MaxShownPathLength = 300;
    private const int BufferBytes = 64 * 1024;

    public static bool IsStandardOutput(string path) =>
        path is StandardOutput or "/dev/stdout" or "/dev/fd/1" or "/proc/self/fd/1";

    public static async Task WriteAsync(string path, Func<Stream, CancellationToken, Task> write)
    {
        var shownPath = Excerpt.Line(path, MaxShownPathLength);
        try
        {
            await WriteToPathAsync(path, write);
        }
        catch (OperationCanceledException)
        {
            throw new RefusedException($"The command was interrupted, so {shownPath} was not written.");
        }
        catch (Exception error) when (FindFileError(error) is { } cause)
        {
            throw new RefusedException($"The output cannot be written to {shownPath}: {Describe(cause)}", cause: error);
        }
    }

    private static async Task WriteToPathAsync(string path, Func<Stream, CancellationToken, Task> write)
    {
        if (IsStandardOutput(path))
        {
            await using var output = Console.OpenStandardOutput();
            await write(output, CancellationToken.None);
            return;
        }

        if (Directory.Exists(path))
        {
            throw new IOException("It is a folder.");
        }

        var status = FileStatus.Of(path);
        if (IsStream(path, status))
        {
            await using var output = new FileStream(
                path,
                FileMode.Append,
                FileAccess.Write,
                FileShare.ReadWrite,
                bufferSize: 0
            );
            await write(output, CancellationToken.None);
            return;
        }

        var target = FollowLinks(path);
        using var interruption = new Interruption();
        if (status is null || (status.LinkCount == 1 && FileStatus.Of(target) == status))
        {
            await PrivateFiles.ReplaceAsync(target, output => write(output, interruption.Token));
        }
        else
        {
            await OverwriteAsync(path, output => write(output, interruption.Token));
        }
    }

    private static bool IsStream(string path, FileStatus? status)
    {
        if (!OperatingSystem.IsLinux())
        {
            return path.StartsWith("/dev/", StringComparison.Ordinal);
        }

        // An open descriptor may lead to a file, which whoever opened it expects to be that same file afterwards.
        var isDescriptor = path == "/dev/stderr" || path.StartsWith("/dev/fd/", StringComparison.Ordinal);
        return isDescriptor || status is { IsSpecial: true };
    }

    private static string FollowLinks(string path)
    {
        var file = new FileInfo(path);
        return file.LinkTarget is null ? path : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
    }

    /// <summary>Keeps the file's other names. It is touched only once all of the output has come.</summary>
    private static async Task OverwriteAsync(string path, Func<Stream, Task> write)
    {
        await using var whole = File.Create(Path.GetTempFileName(), BufferBytes, FileOptions.DeleteOnClose);
        await write(whole);
        whole.Position = 0;

        await using var output = new FileStream(path, FileMode.Truncate, FileAccess.Write, FileShare.ReadWrite);
        await whole.CopyToAsync(output);
    }

    /// <summary>The HTTP client reports a failure to write what it receives as a failure of the connection.</summary>
    private static Exception? FindFileError(Exception error)
    {
        var cause = error.GetBaseException();
        var isFileError = cause is IOException or UnauthorizedAccessException && cause is not HttpIOException;
        return isFileError || error is ArgumentException ? cause : null;
    }

    // The framework's messages name the temporary file, which would only confuse.
    private static string Describe(Exception error) =>
        error switch
        {
            DirectoryNotFoundException => "Its folder does not exist.",
            UnauthorizedAccessException => "Permission is denied.",
            ArgumentException => "It is not a valid path.",
            _ => error.Message.Split(" : '")[0].TrimEnd('.') + ".",
        };
}
