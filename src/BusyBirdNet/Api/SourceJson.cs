using System.Text.Json;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources;

namespace BusyBirdNet.Api;

/// <summary>A source as the API shows it, without its secrets.</summary>
internal static class SourceJson
{
    /// <summary>Keys that are only reported. They are accepted so that a listed source can be sent back.</summary>
    public static readonly string[] ReportedKeys =
    [
        "Id",
        "Timeline",
        "Title",
        "Managed",
        "Secrets",
        "Health",
        "Unacked",
    ];

    public static object Describe(this Source source, TimelineCatalog timelines, ISourceCounts counts)
    {
        KeyValuePair<string, object?>[] members =
        [
            new("Id", source.Id),
            new("Timeline", timelines.Find(source.TimelineId)?.Name),
            new("Title", source.Title),
            new("Managed", source.Managed),
            new("Type", source.Type),
            .. source.Settings.ShownKeys(),
            new("Paused", source.Settings.Paused),
            new("Secrets", NamesOfSecrets(source.Settings).Select(CamelCase)),
            new("Health", source.Health),
            new("Unacked", counts.Unacked(source.TimelineId, source.Hash).Total),
        ];
        return members.ToDictionary(member => CamelCase(member.Key), member => member.Value);
    }

    private static List<string> NamesOfSecrets(SourceSettings settings)
    {
        var names = SourceSettings.SecretKeys.Where(settings.TypeKeys().ContainsKey).ToList();
        if (settings.Headers.Count > 0)
        {
            names.Add(nameof(settings.Headers));
        }

        return names;
    }

    private static string CamelCase(string name) => JsonNamingPolicy.CamelCase.ConvertName(name);
}
