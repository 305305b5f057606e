using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.Bluesky;

/// <summary>What a label means.</summary>
/// <param name="Blurs">What a warning covers: "content", "media" or "none".</param>
/// <param name="DefaultSetting">Holds until the account chooses another.</param>
internal sealed record LabelDefinition(string Name, string? Blurs, string DefaultSetting, bool IsAdult)
{
    public const string GeneralWarning = "Content warning";

    private const int MaxNameLength = 64;

    /// <summary>One of the labels that mean the same from every labeler, or null.</summary>
    public static LabelDefinition? FindGlobal(string value) =>
        value switch
        {
            "!hide" => new(GeneralWarning, "content", "hide", IsAdult: false),
            "!warn" => new(GeneralWarning, "content", "warn", IsAdult: false),
            "porn" or "sexual" or "graphic-media" => new(value, "media", "warn", IsAdult: true),
            "nudity" => new(value, "media", "warn", IsAdult: false),
            _ => null,
        };

    /// <param name="definition">One of a labeler's <c>labelValueDefinitions</c>.</param>
    public static LabelDefinition Read(JsonElement definition)
    {
        var englishFirst = definition.Items("locales").OrderByDescending(locale => locale.Text("lang") == "en");
        var name = englishFirst.FirstOrDefault().Text("name") ?? definition.Text("identifier") ?? "";
        return new LabelDefinition(
            Excerpt.Line(name, MaxNameLength),
            definition.Text("blurs"),
            definition.Text("defaultSetting") ?? "warn",
            definition.Flag("adultOnly")
        );
    }
}
