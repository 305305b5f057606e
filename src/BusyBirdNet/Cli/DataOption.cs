using System.CommandLine;
using BusyBirdNet.Configuration;

namespace BusyBirdNet.Cli;

internal static class DataOption
{
    public static Option<string?> Option { get; } =
        new("--data")
        {
            Description = "The data folder [default: BUSYBIRD_DATA, else ~/.busybird]",
            HelpName = "DIR",
            Recursive = true,
        };

    public static string Folder(ParseResult parsed) =>
        new StartOptions
        {
            DataFolder = parsed.GetValue(Option),
            Environment = StartOptions.ProcessEnvironment(),
        }.ResolveDataFolder();
}
