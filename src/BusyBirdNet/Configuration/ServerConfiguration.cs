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

    // The keys of a timeline's entry that are not in TimelineSettings.
    private static readonly string[] OtherTimelineKeys = ["Name", "Sources", "Webhook", .. RuleKeys];

    private ServerConfiguration(StartOptions options)
    {
        DataFolder = options.ResolveDataFolder();
        Demo = options.Demo;

        var isFileNamed = !string.IsNullOrEmpty(options.ConfigFile);
        var file = Path.GetFullPath(isFileNamed ? options.ConfigFile! : Path.Combine(DataFolder, "config.json"));
        ConfigFolder = Path.GetDirectoryName(file)!;

        // Each layer overrides those before it.
        var layers = new SettingLayers();
        layers.AddFile(Path.Combine(AppContext.BaseDirectory, "appsettings.json"));
        if (isFileNamed || File.Exists(file))
        {
            FileSettings = layers.AddFile(file);
        }

        Variables = layers.AddEnvironment(options.Environment, Section, "Logging__LogLevel");
        layers.Set([Section, nameof(ServerSettings.Host)], options.Host);
        layers.Set([Section, nameof(ServerSettings.Port)], options.Port);

        var json = layers.Result;
        RefuseSettingsOutsideSection(json);
        var root = SettingsBinder.Bind<Root>(json, "", "$schema");
        Settings = root.BusyBird;
        LogLevels = root.Logging.LogLevel.ToDictionary(pair => pair.Key, pair => ReadLogLevel(pair.Key, pair.Value));
        ReadDefaults();
        foreach (var timeline in Settings.Timelines)
        {
            ReadTimeline(timeline, $"{Section}.Timelines[{Timelines.Count}]");
        }
    }

    public string DataFolder { get; }

    /// <summary>The folder that the paths of filter scripts are relative to.</summary>
    public string ConfigFolder { get; }

    /// <summary>The user's file alone, if there is one.</summary>
    public SettingsFile? FileSettings { get; }

    /// <summary>The names of the environment variables that give settings.</summary>
    public IReadOnlyList<string> Variables { get; }

    /// <summary>The paths of the filter scripts, as they are written.</summary>
    public IEnumerable<string> FilterScripts =>
        Rules
            .SelectMany(rules => rules.Set.Filters)
            .Select(filter => filter.Text() ?? "")
            .Where(name => name.EndsWith(".js", StringComparison.OrdinalIgnoreCase))
            .Distinct();

    public bool Demo { get; }

    public ServerSettings Settings { get; }

    /// <summary>The settings that every timeline starts from.</summary>
    public JsonElement Defaults => Settings.Defaults.Without(RuleKeys);

    public IReadOnlyDictionary<string, LogLevel> LogLevels { get; }

    public List<ConfiguredTimeline> Timelines { get; } = [];

    public List<ConfiguredSource> Sources { get; } = [];

    /// <summary>The set with no timeline applies to all of them.</summary>
    public List<(string? Timeline, RuleSet Set)> Rules { get; } = [];

    /// <summary>By the name of their timeline.</summary>
    public Dictionary<string, WebhookSettings> Webhooks { get; } = [];

    public static ServerConfiguration Load(StartOptions options) => new(options);

    private static void RefuseSettingsOutsideSection(JsonElement json)
    {
        foreach (var property in typeof(ServerSettings).GetProperties())
        {
            if (property.CanWrite && !json.Setting(property.Name).IsAbsent())
            {
                throw new RefusedException(
                    $"The setting {property.Name} belongs inside the \"{Section}\" section, "
                        + $"as in {{ \"{Section}\": {{ \"{property.Name}\": … }} }}."
                );
            }
        }
    }

    private static LogLevel ReadLogLevel(string category, string level) =>
        SettingsBinder.BindValue<LogLevel>(JsonSerializer.SerializeToElement(level), $"Logging.LogLevel.{category}");

    private void ReadDefaults()
    {
        // Bound only to be checked. The catalog binds them again for each timeline.
        SettingsBinder.Bind<TimelineSettings>(Settings.Defaults, $"{Section}.Defaults", RuleKeys);
        var defaultRules = RuleSet.Read(Settings.Defaults, $"{Section}.Defaults.");
        Rules.Add((null, defaultRules with { Rules = [.. Settings.Rules, .. defaultRules.Rules] }));
    }

    private void ReadTimeline(JsonElement json, string path)
    {
        SettingsBinder.Bind<TimelineSettings>(json, path, OtherTimelineKeys);
        var pathPrefix = $"{path}.";
        var name = json.Optional<string>("Name", pathPrefix) ?? "";
        if (CheckTimelineName(name) is { } problem)
        {
            throw new SettingFault("Name", problem).ToRefusal(path);
        }

        Timelines.Add(new ConfiguredTimeline(name, json.Without(OtherTimelineKeys)));
        Rules.Add((name, RuleSet.Read(json, pathPrefix)));

        var sources = json.Optional<IReadOnlyList<SourceSettings>>("Sources", pathPrefix) ?? [];
        Sources.AddRange(sources.Select(source => new ConfiguredSource(name, source)));
        if (json.Optional<WebhookSettings>("Webhook", pathPrefix) is { } webhook)
        {
            Webhooks[name] = webhook;
        }
    }

    private string? CheckTimelineName(string name)
    {
        if (Timeline.CheckName(name) is { } problem)
        {
            return problem;
        }

        var isDuplicate = Timelines.Exists(other => other.Name == name);
        return isDuplicate ? $"{Excerpt.Quote(name)} is listed twice; join the two entries" : null;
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
