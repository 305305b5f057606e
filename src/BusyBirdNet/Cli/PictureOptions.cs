using System.CommandLine;
using BusyBirdNet.Core;

namespace BusyBirdNet.Cli;

/// <summary>The options by which <c>busybird send</c> takes pictures and their descriptions.</summary>
internal sealed class PictureOptions
{
    private readonly Option<string[]> pictureOption = new("--picture")
    {
        Description = "A picture to send as it is, with its metadata; may be repeated",
        HelpName = "FILE",
    };

    private readonly Option<string[]> altOption = new("--alt")
    {
        Description = "A picture's description; the first is for the first picture, and so on",
        HelpName = "TEXT",
    };

    public void AddTo(Command command)
    {
        command.Add(pictureOption);
        command.Add(altOption);
    }

    /// <summary>The pictures as a request has them, or null if there are none.</summary>
    public object? Read(ParseResult parsed)
    {
        var paths = parsed.GetValue(pictureOption) ?? [];
        var alts = parsed.GetValue(altOption) ?? [];
        if (alts.Length > paths.Length)
        {
            throw new RefusedException("Each --alt needs a --picture.");
        }

        var pictures = paths.Select(
            (path, index) => new { Data = ReadFile(path), Alt = alts.ElementAtOrDefault(index) }
        );
        return paths.Length == 0 ? null : pictures.ToList();
    }

    private static byte[] ReadFile(string path)
    {
        using var input = InputFiles.Open(path);
        using var bytes = new MemoryStream();
        input.CopyTo(bytes);
        return bytes.ToArray();
    }
}
