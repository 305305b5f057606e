using BusyBirdNet.Core;

namespace BusyBirdNet.Cli;

internal static class InputFiles
{
    /// <param name="path">A minus is standard input.</param>
    public static byte[] ReadAll(string path)
    {
        try
        {
            using var input = path == "-" ? Console.OpenStandardInput() : File.OpenRead(path);
            using var bytes = new MemoryStream();
            input.CopyTo(bytes);
            return bytes.ToArray();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new RefusedException($"The file {path} {(Path.Exists(path) ? "cannot be read" : "does not exist")}.", cause: fault);
        }
    }
}
