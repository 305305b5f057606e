using System.Collections;

namespace BusyBirdNet.Configuration;

/// <summary>What a start is given from outside: the flags and the environment.</summary>
internal sealed record StartOptions
{
    public string? ConfigFile { get; init; }

    public string? Host { get; init; }

    public string? Port { get; init; }

    public string? DataFolder { get; init; }

    public bool Demo { get; init; }

    public IReadOnlyDictionary<string, string> Environment { get; init; } = new Dictionary<string, string>();

    public static Dictionary<string, string> ProcessEnvironment() =>
        System
            .Environment.GetEnvironmentVariables()
            .Cast<DictionaryEntry>()
            .ToDictionary(variable => (string)variable.Key, variable => (string?)variable.Value ?? "");

    public string ResolveDataFolder()
    {
        var home = System.Environment.GetFolderPath(
            System.Environment.SpecialFolder.UserProfile,
            System.Environment.SpecialFolderOption.DoNotVerify
        );
        var folder = new[] { DataFolder, Environment.GetValueOrDefault("BUSYBIRD_DATA") }.FirstOrDefault(path =>
            !string.IsNullOrEmpty(path)
        )
            ?? "~/.busybird";

        // A shell leaves the tilde in --data=~/x, and a service file in any variable.
        return Path.GetFullPath(folder is "~" or ['~', '/', ..] ? home + folder[1..] : folder);
    }
}
