using System.Text.Json;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources;

namespace BusyBirdNet.Api;

/// <summary>A source as the API shows it, without its secrets.</summary>
internal static class SourceJson
{
    // Only reported, and accepted so that a listed source can be sent back.
    public static readonly string[] ReportedKeys = ["Id", "Timeline", "Title", "Managed", "Secrets", "Health"];

    public static object Describe(this Source source, TimelineCatalog timelines)
    {
        var settings = source.Settings;
        var secrets = SourceSettings
            .SecretKeys.Where(settings.TypeKeys().ContainsKey)
            .Concat(settings.Headers.Count == 0 ? [] : [nameof(settings.Headers)]);
        KeyValuePair<string, object?>[] members =
        [
            new("Id", source.Id),
            new("Timeline", timelines.Find(source.TimelineId)?.Name),
            new("Title", source.Title),
            new("Managed", source.Managed),
            new("Type", source.Type),
            .. settings.ShownKeys(),
            new("Paused", settings.Paused),
            new("Secrets", secrets.Select(JsonNamingPolicy.CamelCase.ConvertName)),
            new("Health", source.Health),
        ];
        return members.ToDictionary(
            member => JsonNamingPolicy.CamelCase.ConvertName(member.Key),
            member => member.Value
        );
    }
}
