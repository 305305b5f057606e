using System.CommandLine;
using BusyBirdNet.Configuration;

namespace BusyBirdNet.Cli;

/// <summary>The <c>--data</c> option, which every command accepts.</summary>
internal static class DataOption
{
    public static Option<string?> Option { get; } =
        new("--data")
        {
            Description = "The data folder [default: BUSYBIRD_DATA, else ~/.busybird]",
            HelpName = "DIR",
            Recursive = true,
        };

    /// <summary>The data folder that the option, the environment or the default gives.</summary>
    public static string Folder(ParseResult parsed)
    {
        var options = new StartOptions
        {
            DataFolder = parsed.GetValue(Option),
            Environment = StartOptions.ProcessEnvironment(),
        };
        return options.ResolveDataFolder();
    }
}
