using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Rules;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources;

namespace BusyBirdNet.Configuration;

/// <summary>Everything that a start needs, read and checked before anything is opened.</summary>
/// <param name="ConfigFolder">Where the paths of filter scripts start.</param>
internal sealed record ServerConfiguration(
    string DataFolder,
    string ConfigFolder,
    JsonElement Defaults,
    bool Demo,
    ServerSettings Settings,
    IReadOnlyList<ConfiguredTimeline> Timelines,
    IReadOnlyList<ConfiguredSource> Sources,
    IReadOnlyList<(string? Timeline, RuleSet Set)> Rules,
    IReadOnlyDictionary<string, LogLevel> LogLevels)
{
    private const string Section = "BusyBird";

    private static readonly string[] RuleKeys = [nameof(RuleSet.Rules), nameof(RuleSet.Filters)];
    private static readonly string[] OwnKeys = ["Name", "Sources", .. RuleKeys];

    public static ServerConfiguration Load(StartOptions options)
    {
        var folder = options.ResolveDataFolder();
        var layers = new SettingLayers();
        layers.AddFile(Path.Combine(AppContext.BaseDirectory, "appsettings.json"));
        var file = Path.GetFullPath(string.IsNullOrEmpty(options.ConfigFile) ? Path.Combine(folder, "config.json") : options.ConfigFile);
        if (!string.IsNullOrEmpty(options.ConfigFile) || File.Exists(file))
        {
            layers.AddFile(file);
        }

        layers.AddEnvironment(options.Environment, Section, "Logging__LogLevel");
        layers.Set([Section, nameof(ServerSettings.Host)], options.Host);
        layers.Set([Section, nameof(ServerSettings.Port)], options.Port);

        var json = layers.Result;
        if (typeof(ServerSettings).GetProperties().FirstOrDefault(key => key.CanWrite && !json.Setting(key.Name).IsAbsent()) is { } misplaced)
        {
            throw new RefusedException($"The setting {misplaced.Name} belongs inside the \"{Section}\" section, as in {{ \"{Section}\": {{ \"{misplaced.Name}\": … }} }}.");
        }

        var root = SettingsBinder.Bind<Root>(json, "", "$schema");
        SettingsBinder.Bind<TimelineSettings>(root.BusyBird.Defaults, $"{Section}.Defaults", RuleKeys);
        var global = RuleSet.Read(root.BusyBird.Defaults, $"{Section}.Defaults.");
        List<(string?, RuleSet)> rules = [(null, global with { Rules = [.. root.BusyBird.Rules, .. global.Rules] })];
        var (timelines, sources) = ReadTimelines(root.BusyBird.Timelines, rules);
        var levels = root.Logging.LogLevel.ToDictionary(
            level => level.Key,
            level => SettingsBinder.BindValue<LogLevel>(JsonSerializer.SerializeToElement(level.Value), $"Logging.LogLevel.{level.Key}"));
        return new ServerConfiguration(folder, Path.GetDirectoryName(file)!, root.BusyBird.Defaults.Without(RuleKeys), options.Demo, root.BusyBird, timelines, sources, rules, levels);
    }

    private static (List<ConfiguredTimeline>, List<ConfiguredSource>) ReadTimelines(IReadOnlyList<JsonElement> listed, List<(string?, RuleSet)> rules)
    {
        var (timelines, sources) = (new List<ConfiguredTimeline>(), new List<ConfiguredSource>());
        foreach (var json in listed)
        {
            var path = $"{Section}.Timelines[{timelines.Count}]";
            SettingsBinder.Bind<TimelineSettings>(json, path, OwnKeys);
            var name = json.Setting("Name").IsAbsent() ? "" : SettingsBinder.BindValue<string>(json.Setting("Name"), $"{path}.Name");
            if ((Timeline.CheckName(name) ?? (timelines.Exists(other => other.Name == name) ? $"{Excerpt.Quote(name)} is listed twice; join the two entries" : null)) is { } problem)
            {
                throw new SettingFault("Name", problem).ToRefusal(path);
            }

            timelines.Add(new ConfiguredTimeline(name, json.Without(OwnKeys)));
            rules.Add((name, RuleSet.Read(json, $"{path}.")));
            if (json.Setting("Sources") is var own && !own.IsAbsent())
            {
                sources.AddRange(SettingsBinder.BindValue<IReadOnlyList<SourceSettings>>(own, $"{path}.Sources").Select(source => new ConfiguredSource(name, source)));
            }
        }

        return (timelines, sources);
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
