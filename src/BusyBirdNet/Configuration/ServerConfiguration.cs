using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Rules;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources;

namespace BusyBirdNet.Configuration;

/// <summary>Everything that a start needs, read and checked before anything is opened.</summary>
internal sealed class ServerConfiguration
{
    private const string Section = "BusyBird";

    private static readonly string[] RuleKeys = [nameof(RuleSet.Rules), nameof(RuleSet.Filters)];
    private static readonly string[] OwnKeys = ["Name", "Sources", "Webhook", .. RuleKeys];

    private ServerConfiguration(StartOptions options)
    {
        (DataFolder, Demo) = (options.ResolveDataFolder(), options.Demo);
        var file = Path.GetFullPath(
            string.IsNullOrEmpty(options.ConfigFile) ? Path.Combine(DataFolder, "config.json") : options.ConfigFile
        );
        var layers = new SettingLayers();
        layers.AddFile(Path.Combine(AppContext.BaseDirectory, "appsettings.json"));
        (ConfigFolder, FileSettings) = (
            Path.GetDirectoryName(file)!,
            !string.IsNullOrEmpty(options.ConfigFile) || File.Exists(file) ? layers.AddFile(file) : null
        );
        layers.AddEnvironment(options.Environment, Section, "Logging__LogLevel");
        layers.Set([Section, nameof(ServerSettings.Host)], options.Host);
        layers.Set([Section, nameof(ServerSettings.Port)], options.Port);

        var json = layers.Result;
        if (
            typeof(ServerSettings)
                .GetProperties()
                .FirstOrDefault(key => key.CanWrite && !json.Setting(key.Name).IsAbsent()) is
            { } misplaced
        )
        {
            throw new RefusedException(
                $"The setting {misplaced.Name} belongs inside the \"{Section}\" section, as in {{ \"{Section}\": {{ \"{misplaced.Name}\": … }} }}."
            );
        }

        var root = SettingsBinder.Bind<Root>(json, "", "$schema");
        Settings = root.BusyBird;
        LogLevels = root.Logging.LogLevel.ToDictionary(
            level => level.Key,
            level =>
                SettingsBinder.BindValue<LogLevel>(
                    JsonSerializer.SerializeToElement(level.Value),
                    $"Logging.LogLevel.{level.Key}"
                )
        );

        SettingsBinder.Bind<TimelineSettings>(Settings.Defaults, $"{Section}.Defaults", RuleKeys);
        var global = RuleSet.Read(Settings.Defaults, $"{Section}.Defaults.");
        Rules.Add((null, global with { Rules = [.. Settings.Rules, .. global.Rules] }));
        foreach (var timeline in Settings.Timelines)
        {
            ReadTimeline(timeline, $"{Section}.Timelines[{Timelines.Count}]");
        }
    }

    public string DataFolder { get; }

    /// <summary>Where the paths of filter scripts start.</summary>
    public string ConfigFolder { get; }

    /// <summary>The user's file alone, if there is one.</summary>
    public SettingsFile? FileSettings { get; }

    public bool Demo { get; }

    public ServerSettings Settings { get; }

    public JsonElement Defaults => Settings.Defaults.Without(RuleKeys);

    public IReadOnlyDictionary<string, LogLevel> LogLevels { get; }

    public List<ConfiguredTimeline> Timelines { get; } = [];

    public List<ConfiguredSource> Sources { get; } = [];

    public List<(string? Timeline, RuleSet Set)> Rules { get; } = [];

    public Dictionary<string, WebhookSettings> Webhooks { get; } = [];

    public static ServerConfiguration Load(StartOptions options) => new(options);

    private void ReadTimeline(JsonElement json, string path)
    {
        T? Own<T>(string key) =>
            json.Setting(key).IsAbsent() ? default : SettingsBinder.BindValue<T>(json.Setting(key), $"{path}.{key}");

        SettingsBinder.Bind<TimelineSettings>(json, path, OwnKeys);
        var name = Own<string>("Name") ?? "";
        if (
            (
                Timeline.CheckName(name)
                ?? (
                    Timelines.Exists(other => other.Name == name)
                        ? $"{Excerpt.Quote(name)} is listed twice; join the two entries"
                        : null
                )
            ) is
            { } problem
        )
        {
            throw new SettingFault("Name", problem).ToRefusal(path);
        }

        Timelines.Add(new ConfiguredTimeline(name, json.Without(OwnKeys)));
        Rules.Add((name, RuleSet.Read(json, $"{path}.")));
        Sources.AddRange(
            (Own<IReadOnlyList<SourceSettings>>("Sources") ?? []).Select(source => new ConfiguredSource(name, source))
        );
        if (Own<WebhookSettings>("Webhook") is { } webhook)
        {
            Webhooks[name] = webhook;
        }
    }

    private sealed record Root
    {
        public ServerSettings BusyBird { get; init; } = new();

        public LoggingSettings Logging { get; init; } = new();
    }

    private sealed record LoggingSettings
    {
        public IReadOnlyDictionary<string, string> LogLevel { get; init; } = new Dictionary<string, string>();
    }
}
