using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Cli;

internal static class InputFiles
{
    /// <param name="path">A minus is standard input.</param>
    public static Stream Open(string path)
    {
        try
        {
            return path == "-" ? Console.OpenStandardInput() : File.OpenRead(path);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new RefusedException($"The file {Excerpt.Line(path, 300)} {(Path.Exists(path) ? "cannot be read" : "does not exist")}.", cause: fault);
        }
    }
}
