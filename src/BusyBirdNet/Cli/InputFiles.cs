using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Cli;

internal static class InputFiles
{
    /// <summary>What an error calls it.</summary>
    public static string Subject(string path) => path == "-" ? "The input" : path;

    /// <param name="charset">What it is in, if it does not say so itself.</param>
    public static Memory<byte> ReadUtf8(string path, string? charset)
    {
        using var input = Open(path);
        using var bytes = new MemoryStream();
        input.CopyTo(bytes);
        return TextBytes.ToUtf8(bytes.ToArray(), Subject(path), charset);
    }

    /// <param name="path">A minus is standard input.</param>
    public static Stream Open(string path)
    {
        try
        {
            return path == "-" ? Console.OpenStandardInput() : File.OpenRead(path);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new RefusedException(
                $"The file {Excerpt.Line(path, 300)} {(Path.Exists(path) ? "cannot be read" : "does not exist")}.",
                cause: fault
            );
        }
    }
}
