using System.Text.Json;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Core.Queries;

/// <summary>Reads what a status says of its author, mentions, tags, links and source, from entities or else from its text.</summary>
public static partial class Facets
{
    internal static readonly string[] Fields =
    [
        "from",
        "userid",
        "mention",
        "mentionid",
        "tag",
        "domain",
        "source",
        "lang",
        "has",
        "is",
    ];

    /// <summary>The status that a repost repeats, or else the status itself.</summary>
    public static JsonElement Shown(this JsonElement status) =>
        status.Field("retweeted_status") is { ValueKind: JsonValueKind.Object } original ? original : status;

    public static bool IsRepost(this JsonElement status) =>
        status.Field("retweeted_status").ValueKind == JsonValueKind.Object;

    public static bool IsReply(this JsonElement status) =>
        (
            status.Shown().Text("in_reply_to_status_id")
            ?? status.Shown().Text("in_reply_to_status_id_str")
            ?? status.Shown().Text("reply_to")
        )
            is not null;

    public static string? Permalink(this JsonElement status) => status.Field("busybird").Text("status_permalink");

    public static string PlainText(this JsonElement status) => status.Text("text") ?? status.Text("full_text") ?? "";

    public static IEnumerable<string> Tags(JsonElement status) =>
        Entities(status, ["hashtags"], ["text", "name"], text => Names(Hashtag(), text))
            .Concat(status.Field("busybird").Items("tags").Select(tag => tag.Text()).OfType<string>());

    /// <summary>The addresses that it links to, without its own.</summary>
    public static IEnumerable<Uri> Links(JsonElement status) =>
        Entities(status, ["urls", "links"], ["expanded_url", "url"], Addresses).Select(WebAddress.Parse).OfType<Uri>();

    /// <summary>Its links, and the page of an article; a short post's own address is no link.</summary>
    public static IEnumerable<Uri> LinksAndPage(JsonElement status) =>
        Links(status)
            .Concat(
                status.Field("busybird").Text("title") is not null && WebAddress.Parse(status.Permalink()) is { } page
                    ? [page]
                    : []
            );

    /// <summary>What one of <see cref="Fields"/> finds the status by.</summary>
    internal static IEnumerable<string?> Values(string field, JsonElement status)
    {
        var shown = status.Shown();
        JsonElement[] Users() =>
            status.IsRepost() ? [status.Field("user"), shown.Field("user")] : [status.Field("user")];
        JsonElement Source() => status.Field("busybird").Field("source");
        return field switch
        {
            "from" => Users()
                .SelectMany(user =>
                    Handles(user.Text("screen_name") ?? user.Text("username")).Append(user.Text("name"))
                ),
            "userid" => Users().SelectMany(user => (string?[])[user.Text("id_str"), user.Text("id")]),
            "mention" => Entities(shown, ["user_mentions", "mentions"], ["screen_name", "name"], text =>
                    Names(Mention(), text)
                )
                .SelectMany(Handles),
            "mentionid" => shown
                .Field("entities")
                .Items("user_mentions")
                .Concat(shown.Field("entities").Items("mentions"))
                .Select(mention => mention.Text("id_str") ?? mention.Text("id")),
            "tag" => Tags(shown),
            "domain" => LinksAndPage(shown).SelectMany(link => Domains(link.Host)),
            "source" => Domains(WebAddress.Parse(Source().Text("url"))?.Host)
                .Concat([Source().Text("id"), Source().Text("name"), Source().Text("type")]),
            "lang" => [shown.Text("lang")?.Replace('_', '-'), shown.Text("lang")?.Split('-', '_')[0]],
            "has" => [LinksAndPage(shown).Any() ? "link" : null, HasMedia(shown) ? "media" : null],
            _ => [status.IsReply() ? "reply" : null, status.IsRepost() ? "repost" : null],
        };
    }

    internal static string Normal(string value) => Folding.Fold(value.Trim().TrimStart('@', '#'));

    private static bool HasMedia(JsonElement status) =>
        status.Field("extended_entities").Items("media").Any()
        || status.Field("entities").Items("media").Any()
        || status.Field("busybird").Items("attachments").Any();

    // "wren" finds wren@example.org as well.
    private static IEnumerable<string?> Handles(string? handle) => [handle, handle?.TrimStart('@').Split('@')[0]];

    private static IEnumerable<string> Domains(string? host)
    {
        for (
            host = host?.TrimEnd('.');
            !string.IsNullOrEmpty(host);
            host = host.Contains('.') ? host[(host.IndexOf('.') + 1)..] : null
        )
        {
            yield return host;
        }
    }

    private static IEnumerable<string> Entities(
        JsonElement status,
        string[] kinds,
        string[] keys,
        Func<string, IEnumerable<string>> inText
    )
    {
        var entities = status.Field("entities");
        return kinds.Any(kind => entities.Field(kind).ValueKind == JsonValueKind.Array)
            ? kinds
                .SelectMany(kind => entities.Items(kind))
                .Select(entity => keys.Select(key => entity.Text(key)).FirstOrDefault(value => value is not null))
                .OfType<string>()
            : inText(status.PlainText());
    }

    private static IEnumerable<string> Names(Regex pattern, string text) =>
        pattern.Matches(text).Select(match => match.Groups[1].Value);

    private static IEnumerable<string> Addresses(string text) =>
        Html.Links.InText(text).Select(place => text[place.Start..place.End]);

    [GeneratedRegex(@"[#＃](?<![\w/&].)(?!\d+\b)(\w{1,100})")]
    private static partial Regex Hashtag();

    [GeneratedRegex(@"@(?<![A-Za-z0-9_/].)([A-Za-z0-9_]+(?:[.@-][A-Za-z0-9_]+){0,8})")]
    private static partial Regex Mention();
}
