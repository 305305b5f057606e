using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Cli;

/// <summary>Reads the file that a command names, or standard input.</summary>
internal static class InputFiles
{
    /// <summary>The path that stands for standard input.</summary>
    public const string StandardInput = "-";

    private const int MaxShownPathLength = 300;

    /// <summary>What an error message calls the input.</summary>
    public static string DisplayName(string path) => path == StandardInput ? "The input" : path;

    /// <param name="charset">The input's encoding, if the input does not show it.</param>
    public static Memory<byte> ReadUtf8(string path, string? charset)
    {
        using var input = Open(path);
        using var bytes = new MemoryStream();
        input.CopyTo(bytes);
        return TextBytes.ToUtf8(bytes.ToArray(), DisplayName(path), charset);
    }

    public static Stream Open(string path)
    {
        try
        {
            return path == StandardInput ? Console.OpenStandardInput() : File.OpenRead(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            var problem = Path.Exists(path) ? "cannot be read" : "does not exist";
            throw new RefusedException($"The file {Excerpt.Line(path, MaxShownPathLength)} {problem}.", cause: error);
        }
    }
}
