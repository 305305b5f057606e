using System.Security.Cryptography;
using BusyBirdNet.Configuration;

namespace BusyBirdNet.Backups;

/// <summary>
/// The files that go into a backup beside the store. One that the configuration names by a path outside its own folder
/// is moved inside, so that the restored folder needs nothing else.
/// </summary>
internal sealed class BackupFiles
{
    private const string ConfigName = "config.json";
    private const string OriginalConfigName = "config.original.json";
    private const string MovedFolder = "restored-files";

    // The new path of each moved file, by the path that the configuration gives.
    private readonly Dictionary<string, string> movedPaths = [];

    public BackupFiles(ServerConfiguration configuration, bool secrets)
    {
        foreach (var script in configuration.FilterScripts)
        {
            if (!TryAdd(script, configuration.ConfigFolder))
            {
                Omissions.Add($"The filter script {script}, which could not be read");
            }
        }

        TryAdd(configuration.Settings.Stylesheet, configuration.DataFolder);
        if (secrets)
        {
            AddKeysAndLogins(configuration.DataFolder);
        }

        // The configuration is kept as it was read at the start, so that a half-made edit is not what gets kept.
        if (configuration.FileSettings is { } settings)
        {
            AddConfiguration(settings, secrets);
        }
    }

    /// <summary>Each file's content, by its path within the restored folder.</summary>
    public Dictionary<string, byte[]> Contents { get; } = [];

    public List<string> Omissions { get; } = [];

    private static bool LeavesFolder(string path) => Path.IsPathRooted(path) || path.Split('/', '\\').Contains("..");

    /// <summary>False if the file is missing or cannot be read.</summary>
    private bool TryAdd(string path, string folder)
    {
        byte[] content;
        try
        {
            content = File.ReadAllBytes(Path.Combine(folder, path));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }

        if (LeavesFolder(path))
        {
            // The hash keeps two files of one name apart.
            var hash = Convert.ToHexStringLower(SHA256.HashData(content))[..8];
            movedPaths[path] = $"{MovedFolder}/{hash}/{Path.GetFileName(path)}";
        }

        Contents[movedPaths.GetValueOrDefault(path, path)] = content;
        return true;
    }

    private void AddKeysAndLogins(string dataFolder)
    {
        var keyFolder = Path.Combine(dataFolder, "keys");
        var keyFiles = Directory.Exists(keyFolder) ? Directory.GetFiles(keyFolder) : [];
        var names = keyFiles.Select(keyFile => $"keys/{Path.GetFileName(keyFile)}").Append("access.json");
        foreach (var name in names)
        {
            var path = Path.Combine(dataFolder, name);
            if (File.Exists(path))
            {
                Contents[name] = File.ReadAllBytes(path);
            }
        }
    }

    private void AddConfiguration(SettingsFile settings, bool secrets)
    {
        if (secrets && movedPaths.Count == 0)
        {
            Contents[ConfigName] = settings.Bytes;
            return;
        }

        Contents[ConfigName] = new PortableSettings(secrets, movedPaths).Write(settings.Json);
        if (secrets)
        {
            // Writing the settings anew loses their comments.
            Contents[OriginalConfigName] = settings.Bytes;
        }
    }
}
