using System.Text.Json;
using System.Text.RegularExpressions;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Sources.Parsing;

namespace BusyBirdNet.Sources;

/// <summary>A source as OPML holds it.</summary>
/// <param name="Folder">The innermost one.</param>
/// <param name="Attributes">With names in lower case.</param>
public sealed partial record Outline(int Line, string? Folder, IReadOnlyDictionary<string, string> Attributes)
{
    public const string Prefix = "busybird";

    private const string Incomplete = "incomplete";
    private const string Guarded = "guarded";

    private static readonly string[] Keys =
    [
        "type",
        "name",
        "every",
        "level",
        "paused",
        "stream",
        "user",
        "tag",
        "list",
        "feed",
        "query",
        "mentions",
        "nick",
        "format",
    ];

    public string? Title =>
        FeedText.LineOfMarkup(Attributes.GetValueOrDefault("text") ?? Attributes.GetValueOrDefault("title"));

    /// <summary>It was exported without a login or a key that it needs.</summary>
    public bool LacksSecrets => Own(Incomplete) == "true";

    /// <summary>The attributes of a source, without its secrets; null for a local file, which no other machine could read.</summary>
    public static IEnumerable<(string Name, string Value)>? Describe(Source source)
    {
        var (whole, open) = (source.Settings, source.Settings.Shareable());
        var json = JsonSerializer.SerializeToElement(open, SettingsJson.Options);

        // Other readers would take a network's address for a feed's.
        var isDocument = SourceTypes.Find(source.Type)?.ReadsFiles != false;
        (string Name, string Value)[] attributes =
        [
            ("type", isDocument ? "rss" : "link"),
            ("text", source.Title),
            ("title", source.Title),
            (isDocument ? "xmlUrl" : "url", open.Url),
            .. Keys.Select(key =>
                (
                    $"{Prefix}:{key}",
                    json.Setting(key) is { ValueKind: JsonValueKind.True or JsonValueKind.False } flag
                        ? Flag(flag.GetBoolean())
                        : json.Setting(key).ToString()
                )
            ),
            ($"{Prefix}:{Incomplete}", Flag(whole.HasMoreThan(open))),
            ($"{Prefix}:{Guarded}", Flag(whole.IsFromThirdParty)),
        ];
        return whole.IsLocalFile ? null : attributes.Where(attribute => attribute.Value.Length > 0);
    }

    /// <summary>Whether the second is what is left of the first without its secrets.</summary>
    public static bool IsExportOf(SourceSettings whole, SourceSettings exported) =>
        whole.Shareable().Subject().SequenceEqual(exported.Subject())
        && (whole.ChosenStream?.NeedsLogin != true || whole.Name == exported.Name);

    /// <exception cref="RefusedException">It does not describe a source.</exception>
    public SourceSettings ToSettings()
    {
        var isOurs = Own("every") is not null;
        var url = Attributes.GetValueOrDefault("xmlurl")
            ?? (isOurs ? Attributes.GetValueOrDefault("url") : null)
            ?? throw new RefusedException("It has no xmlUrl, the address of its feed.");
        var given = Keys.Where(key => Own(key) is not null).ToDictionary(key => key, Own);
        given["url"] = FeedScheme().Replace(url, scheme => scheme.Length > "feed:".Length ? "http://" : "");
        given.TryAdd("name", isOurs || Title == url ? null : Title);
        var settings = SettingsBinder.Bind<SourceSettings>(JsonSerializer.SerializeToElement(given)).CheckedAsRemote();
        return settings with { Paused = settings.Paused || LacksSecrets, IsFromThirdParty = Own(Guarded) == "true" };
    }

    private static string Flag(bool value) => value ? "true" : "";

    private string? Own(string key) => Attributes.GetValueOrDefault($"{Prefix}:{key}");

    [GeneratedRegex("^feed:(//)?", RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex FeedScheme();
}
