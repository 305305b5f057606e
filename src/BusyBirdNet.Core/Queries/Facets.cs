using System.Text.Json;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Core.Queries;

/// <summary>Reads what a status says of its author, mentions, tags, links and source, from entities or else from its text.</summary>
public static partial class Facets
{
    /// <summary>The status that a repost repeats, or else the status itself.</summary>
    public static JsonElement Shown(this JsonElement status) => status.Field("retweeted_status") is { ValueKind: JsonValueKind.Object } original ? original : status;

    public static bool IsRepost(this JsonElement status) => status.Field("retweeted_status").ValueKind == JsonValueKind.Object;

    public static bool IsReply(this JsonElement status) => (status.Shown().Text("in_reply_to_status_id") ?? status.Shown().Text("in_reply_to_status_id_str") ?? status.Shown().Text("reply_to")) is not null;

    public static string? Permalink(this JsonElement status) => status.Field("busybird").Text("status_permalink");

    public static string PlainText(this JsonElement status) => status.Text("text") ?? status.Text("full_text") ?? "";

    public static IEnumerable<string> Tags(JsonElement status) =>
        Entities(status, ["hashtags"], ["text", "name"], Hashtag()).Concat(status.Field("busybird").Items("tags").Select(tag => tag.Text()).OfType<string>());

    /// <summary>The addresses that it links to, without its own.</summary>
    public static IEnumerable<Uri> Links(JsonElement status) => Entities(status, ["urls", "links"], ["expanded_url", "url"], Address()).Select(WebAddress.Parse).OfType<Uri>();

    /// <summary>Its links, and the page of an article; a short post's own address is no link.</summary>
    public static IEnumerable<Uri> LinksAndPage(JsonElement status) =>
        Links(status).Concat(status.Field("busybird").Text("title") is not null && WebAddress.Parse(status.Permalink()) is { } page ? [page] : []);

    /// <summary>The terms that a field of a query finds it by, such as <c>tag:rust</c>.</summary>
    internal static HashSet<string> Terms(JsonElement status)
    {
        var terms = new HashSet<string>();
        void Add(string field, params IEnumerable<string?> values) => terms.UnionWith(values.OfType<string>().Select(value => Term(field, value)));

        var shown = status.Shown();
        foreach (var user in (JsonElement[])[status.Field("user"), shown.Field("user")])
        {
            Add("from", Handles(user.Text("screen_name") ?? user.Text("username")).Append(user.Text("name")));
            Add("userid", user.Text("id_str"), user.Text("id"));
        }

        var links = LinksAndPage(shown).ToList();
        var source = status.Field("busybird").Field("source");
        Add("mention", Entities(shown, ["user_mentions", "mentions"], ["screen_name", "name"], Mention()).SelectMany(Handles));
        Add("mentionid", shown.Field("entities").Items("user_mentions").Concat(shown.Field("entities").Items("mentions")).Select(mention => mention.Text("id_str") ?? mention.Text("id")));
        Add("tag", Tags(shown));
        Add("domain", links.SelectMany(link => Domains(link.Host)));
        Add("source", Domains(WebAddress.Parse(source.Text("url"))?.Host).Concat([source.Text("id"), source.Text("name"), source.Text("type")]));
        Add("lang", shown.Text("lang")?.Replace('_', '-'), shown.Text("lang")?.Split('-', '_')[0]);
        Add("has", links.Count > 0 ? "link" : null, HasMedia(shown) ? "media" : null);
        Add("is", status.IsReply() ? "reply" : null, status.IsRepost() ? "repost" : null);
        return terms;
    }

    internal static string Term(string field, string value) => $"{field}:{Folding.Fold(value.Trim().TrimStart('@', '#'))}";

    private static bool HasMedia(JsonElement status) =>
        status.Field("extended_entities").Items("media").Any() || status.Field("entities").Items("media").Any() || status.Field("busybird").Items("attachments").Any();

    // "wren" finds wren@example.org as well.
    private static IEnumerable<string?> Handles(string? handle) => [handle, handle?.TrimStart('@').Split('@')[0]];

    private static IEnumerable<string> Domains(string? host)
    {
        for (host = host?.TrimEnd('.'); !string.IsNullOrEmpty(host); host = host.Contains('.') ? host[(host.IndexOf('.') + 1)..] : null)
        {
            yield return host;
        }
    }

    private static IEnumerable<string> Entities(JsonElement status, string[] kinds, string[] keys, Regex inText)
    {
        var entities = status.Field("entities");
        return kinds.Any(kind => entities.Field(kind).ValueKind == JsonValueKind.Array)
            ? kinds.SelectMany(kind => entities.Items(kind)).Select(entity => keys.Select(key => entity.Text(key)).FirstOrDefault(value => value is not null)).OfType<string>()
            : inText.Matches(status.PlainText()).Select(match => match.Groups[1].Value);
    }

    [GeneratedRegex(@"[#＃](?<![\w/&].)(?!\d+\b)(\w{1,100})")]
    private static partial Regex Hashtag();

    [GeneratedRegex(@"@(?<![A-Za-z0-9_/].)([A-Za-z0-9_]+(?:[.@-][A-Za-z0-9_]+){0,8})")]
    private static partial Regex Mention();

    [GeneratedRegex(@"(https?://[^\s<>""\u2000-\u206F\u2E80-\uD7AF\uFF00-\uFFEF]{0,2000}[\w/=])", RegexOptions.IgnoreCase)]
    private static partial Regex Address();
}
