using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Sources.Parsing;

namespace BusyBirdNet.Sources;

/// <summary>A source as OPML holds it. Other lists of sources are read into the same form.</summary>
/// <param name="Folder">The innermost folder that holds it, after its parents if another has the same name.</param>
/// <param name="Attributes">With names in lower case.</param>
public sealed record Outline(int Line, string? Folder, IReadOnlyDictionary<string, string> Attributes)
{
    /// <summary>The namespace prefix of the attributes that only BusyBirdNet reads.</summary>
    public const string Prefix = "busybird";

    private const string LacksSecretsKey = "incomplete";
    private const string FromThirdPartyKey = "guarded";

    private static readonly string[] SettingKeys =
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
        "certificate",
        "itemselector",
        "titleselector",
        "linkselector",
        "dateselector",
        "bodyselector",
        "fulltext",
        "fulltextkeep",
        "fulltextremove",
    ];

    public string? Title =>
        FeedText.LineOfMarkup(Attributes.GetValueOrDefault("text") ?? Attributes.GetValueOrDefault("title"));

    /// <summary>Where else an import of the same file may have put the source. Null stands for no folder.</summary>
    public IReadOnlyList<string?> OtherFolders { get; init; } = [];

    /// <summary>The source was exported without a login or a key that it needs.</summary>
    public bool LacksSecrets => PrefixedAttribute(LacksSecretsKey) == "true";

    internal bool IsOurExport => PrefixedAttribute("every") is not null;

    internal string? Url
    {
        get
        {
            var url = Attributes.GetValueOrDefault("xmlurl");
            url ??= IsOurExport ? Attributes.GetValueOrDefault("url") : null;
            return url is null ? null : PastedAddress.Normalize(url);
        }
    }

    /// <summary>Why the entry has no address.</summary>
    private string Problem { get; init; } = "It has no xmlUrl, the address of its feed.";

    /// <summary>
    /// The attributes of a source, without its secrets. Null for a local file, which no other machine could read.
    /// </summary>
    public static IEnumerable<(string Name, string Value)>? Describe(Source source)
    {
        var settings = source.Settings;
        if (settings.IsLocalFile)
        {
            return null;
        }

        var shareable = settings.Shareable();
        var json = JsonSerializer.SerializeToElement(shareable, SettingsJson.Options);

        // A network's address is given as a link, or other readers would take it for a feed's.
        var isDocument = SourceTypes.Find(source.Type)?.ReadsFiles ?? true;
        (string Name, string Value)[] attributes =
        [
            ("type", isDocument ? "rss" : "link"),
            ("text", source.Title),
            ("title", source.Title),
            (isDocument ? "xmlUrl" : "url", shareable.Url),
            .. SettingKeys.Select(key => ($"{Prefix}:{key}", FormatSetting(json.Setting(key)))),
            ($"{Prefix}:{LacksSecretsKey}", FormatFlag(settings.HasMoreThan(shareable))),
            ($"{Prefix}:{FromThirdPartyKey}", FormatFlag(settings.IsFromThirdParty)),
        ];
        return attributes.Where(attribute => attribute.Value.Length > 0);
    }

    /// <summary>Whether the second is what is left of the first without its secrets.</summary>
    public static bool IsExportOf(SourceSettings whole, SourceSettings exported) =>
        whole.Shareable().Subject().SequenceEqual(exported.Subject())
        && (whole.ChosenStream?.NeedsLogin != true || whole.Name == exported.Name);

    /// <exception cref="RefusedException">The outline does not describe a source.</exception>
    public SourceSettings ToSettings()
    {
        var url = Url ?? throw new RefusedException(Problem);
        var given = SettingKeys
            .Where(key => PrefixedAttribute(key) is not null)
            .ToDictionary(key => key, PrefixedAttribute);
        given["url"] = url;
        given.TryAdd("name", IsOurExport || Title == Attributes["xmlurl"] ? null : Title);
        var settings = SettingsBinder.Bind<SourceSettings>(JsonSerializer.SerializeToElement(given)).CheckedAsRemote();
        return settings with
        {
            Paused = settings.Paused || LacksSecrets,
            IsFromThirdParty = PrefixedAttribute(FromThirdPartyKey) == "true" || settings.Kind == Mail.MailSource.Kind,
        };
    }

    internal static Outline Of(int line, string url, string? title) =>
        new(line, Folder: null, new Dictionary<string, string> { ["xmlurl"] = url, ["text"] = title ?? "" });

    /// <summary>An entry of a list that cannot become a source, and is reported.</summary>
    internal static Outline Unusable(int line, string? title, string problem) =>
        new(line, Folder: null, new Dictionary<string, string> { ["text"] = title ?? "" }) { Problem = problem };

    private static string FormatSetting(JsonElement value) =>
        value.ValueKind is JsonValueKind.True or JsonValueKind.False
            ? FormatFlag(value.GetBoolean())
            : value.ToString();

    // An empty attribute is left out.
    private static string FormatFlag(bool value) => value ? "true" : "";

    private string? PrefixedAttribute(string key) => Attributes.GetValueOrDefault($"{Prefix}:{key}");
}
