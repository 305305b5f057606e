using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources;

namespace BusyBirdNet.Configuration;

/// <summary>Everything that a start needs, read and checked before anything is opened.</summary>
internal sealed record ServerConfiguration(
    string DataFolder,
    bool Demo,
    ServerSettings Settings,
    IReadOnlyList<ConfiguredTimeline> Timelines,
    IReadOnlyList<ConfiguredSource> Sources,
    IReadOnlyDictionary<string, LogLevel> LogLevels)
{
    private const string Section = "BusyBird";

    public static ServerConfiguration Load(StartOptions options)
    {
        var folder = options.ResolveDataFolder();
        var layers = new SettingLayers();
        layers.AddFile(Path.Combine(AppContext.BaseDirectory, "appsettings.json"));
        var ownFile = Path.Combine(folder, "config.json");
        if (!string.IsNullOrEmpty(options.ConfigFile) || File.Exists(ownFile))
        {
            layers.AddFile(string.IsNullOrEmpty(options.ConfigFile) ? ownFile : options.ConfigFile);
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
        SettingsBinder.Bind<TimelineSettings>(root.BusyBird.Defaults, $"{Section}.Defaults");
        var (timelines, sources) = ReadTimelines(root.BusyBird.Timelines);
        var levels = root.Logging.LogLevel.ToDictionary(
            level => level.Key,
            level => SettingsBinder.BindValue<LogLevel>(JsonSerializer.SerializeToElement(level.Value), $"Logging.LogLevel.{level.Key}"));
        return new ServerConfiguration(folder, options.Demo, root.BusyBird, timelines, sources, levels);
    }

    private static (List<ConfiguredTimeline>, List<ConfiguredSource>) ReadTimelines(IReadOnlyList<JsonElement> listed)
    {
        var (timelines, sources) = (new List<ConfiguredTimeline>(), new List<ConfiguredSource>());
        foreach (var json in listed)
        {
            var path = $"{Section}.Timelines[{timelines.Count}]";
            SettingsBinder.Bind<TimelineSettings>(json, path, "Name", "Sources");
            var name = json.Setting("Name").IsAbsent() ? "" : SettingsBinder.BindValue<string>(json.Setting("Name"), $"{path}.Name");
            if ((Timeline.CheckName(name) ?? (timelines.Exists(other => other.Name == name) ? $"{Excerpt.Quote(name)} is listed twice; join the two entries" : null)) is { } problem)
            {
                throw new SettingFault("Name", problem).ToRefusal(path);
            }

            timelines.Add(new ConfiguredTimeline(name, json.Without("Name", "Sources")));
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
