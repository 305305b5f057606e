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

    public static Dictionary<string, string> ProcessEnvironment()
    {
        var variables = System.Environment.GetEnvironmentVariables().Cast<DictionaryEntry>();
        return variables.ToDictionary(variable => (string)variable.Key, variable => (string?)variable.Value ?? "");
    }

    public string ResolveDataFolder()
    {
        var folder = string.IsNullOrEmpty(DataFolder) ? Environment.GetValueOrDefault("BUSYBIRD_DATA") : DataFolder;
        if (string.IsNullOrEmpty(folder))
        {
            folder = "~/.busybird";
        }

        return Path.GetFullPath(ExpandTilde(folder));
    }

    // A shell leaves the tilde in --data=~/x, and a service file leaves it in any variable.
    private static string ExpandTilde(string path)
    {
        if (path != "~" && !path.StartsWith("~/", StringComparison.Ordinal))
        {
            return path;
        }

        var home = System.Environment.GetFolderPath(
            System.Environment.SpecialFolder.UserProfile,
            System.Environment.SpecialFolderOption.DoNotVerify
        );
        return home + path[1..];
    }
}
