using System.Text.Json;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Core.Queries;

/// <summary>
/// Reads a status's author, mentions, tags, links and source, from its entities or else from its text.
/// </summary>
public static partial class Facets
{
    // Keeps the memory bounded for a text that is nothing but links or tags.
    private const int MaxValues = 20_000;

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
    public static JsonElement Shown(this JsonElement status)
    {
        var original = status.Field("retweeted_status");
        return original.ValueKind == JsonValueKind.Object ? original : status;
    }

    public static bool IsRepost(this JsonElement status) =>
        status.Field("retweeted_status").ValueKind == JsonValueKind.Object;

    public static bool IsReply(this JsonElement status)
    {
        var shown = status.Shown();
        return shown.Text("in_reply_to_status_id") is not null
            || shown.Text("in_reply_to_status_id_str") is not null
            || shown.Text("reply_to") is not null;
    }

    public static string? Permalink(this JsonElement status) => status.Field("busybird").Text("status_permalink");

    public static string PlainText(this JsonElement status) => status.Text("text") ?? status.Text("full_text") ?? "";

    public static IEnumerable<string> Tags(JsonElement status)
    {
        var hashtags = FromEntities(status, ["hashtags"], ["text", "name"]) ?? NamesInText(Hashtag(), status);
        var categories = status.Field("busybird").Items("tags").Select(tag => tag.Text()).OfType<string>();
        return hashtags.Concat(categories);
    }

    /// <summary>The addresses that the status links to, without its permalink.</summary>
    public static IEnumerable<Uri> Links(JsonElement status)
    {
        var addresses = FromEntities(status, ["urls", "links"], ["expanded_url", "url"]) ?? AddressesInText(status);
        return addresses.Select(WebAddress.Parse).OfType<Uri>();
    }

    /// <summary>The status's links and, if it is an article, its permalink. A short post's is no link.</summary>
    public static IEnumerable<Uri> LinksAndPage(JsonElement status)
    {
        var links = Links(status);
        var page = status.HasTitle() ? WebAddress.Parse(status.Permalink()) : null;
        return page is null ? links : links.Append(page);
    }

    /// <summary>A title is what tells an article from a short post.</summary>
    internal static bool HasTitle(this JsonElement status) => status.Field("busybird").Text("title") is not null;

    /// <summary>The values by which one of the <see cref="Fields"/> finds the status. Some may be null.</summary>
    internal static IEnumerable<string?> Values(string field, JsonElement status)
    {
        var shown = status.Shown();
        var values = field switch
        {
            "from" => Authors(status).SelectMany(UserNames).Concat(CoAuthors(shown)),
            "userid" => Authors(status).SelectMany(UserIds),
            "mention" => MentionedNames(shown).SelectMany(HandleForms),
            "mentionid" => MentionedIds(shown),
            "tag" => Tags(shown),
            "domain" => LinksAndPage(shown).SelectMany(Domains),
            "source" => SourceNames(status),
            "lang" => LanguageForms(shown.Text("lang")),
            "has" => [LinksAndPage(shown).Any() ? "link" : null, HasMedia(shown) ? "media" : null],
            "is" or _ => [status.IsReply() ? "reply" : null, status.IsRepost() ? "repost" : null],
        };
        return values.Take(MaxValues);
    }

    /// <summary>A value in the form in which a query's and a status's are compared.</summary>
    internal static string Normalize(string value) => Folding.Fold(value.Trim().TrimStart('@', '#'));

    /// <summary>The status's user and, for a repost, the user of the original.</summary>
    private static JsonElement[] Authors(JsonElement status) =>
        status.IsRepost() ? [status.Field("user"), status.Shown().Field("user")] : [status.Field("user")];

    private static IEnumerable<string?> CoAuthors(JsonElement status) =>
        status.Field("busybird").Items("authors").SelectMany(name => HandleForms(name.Text()));

    private static IEnumerable<string?> UserNames(JsonElement user)
    {
        var handle = user.Text("screen_name") ?? user.Text("username");
        return HandleForms(handle).Append(user.Text("name"));
    }

    private static IEnumerable<string?> UserIds(JsonElement user) => [user.Text("id_str"), user.Text("id")];

    // "wren" finds wren@example.org as well.
    private static IEnumerable<string?> HandleForms(string? handle) => [handle, handle?.TrimStart('@').Split('@')[0]];

    // "en" finds en-GB and en_GB as well.
    private static IEnumerable<string?> LanguageForms(string? tag) => [tag?.Replace('_', '-'), tag?.Split('-', '_')[0]];

    private static IEnumerable<string> MentionedNames(JsonElement status) =>
        FromEntities(status, ["user_mentions", "mentions"], ["screen_name", "name"]) ?? NamesInText(Mention(), status);

    private static IEnumerable<string?> MentionedIds(JsonElement status)
    {
        var entities = status.Field("entities");
        var mentions = entities.Items("user_mentions").Concat(entities.Items("mentions"));
        return mentions.Select(mention => mention.Text("id_str") ?? mention.Text("id"));
    }

    private static IEnumerable<string?> SourceNames(JsonElement status)
    {
        var source = status.Field("busybird").Field("source");
        var domains = WebAddress.Parse(source.Text("url")) is { } site ? Domains(site) : [];
        return domains.Concat([source.Text("id"), source.Text("name"), source.Text("type")]);
    }

    private static bool HasMedia(JsonElement status) =>
        status.Field("extended_entities").Items("media").Any()
        || status.Field("entities").Items("media").Any()
        || status.Field("busybird").Items("attachments").Any();

    private static IEnumerable<string> Domains(Uri address) =>
        WebAddress.HostSpellings(address).SelectMany(HostAndParentDomains);

    private static IEnumerable<string> HostAndParentDomains(string host)
    {
        var domain = host.TrimEnd('.');
        while (!string.IsNullOrEmpty(domain))
        {
            yield return domain;
            var dot = domain.IndexOf('.');
            domain = dot < 0 ? null : domain[(dot + 1)..];
        }
    }

    /// <summary>
    /// For each entity of these kinds, the value of the first of the keys that it has. Null if the status has no list
    /// of any of the kinds, not even an empty one.
    /// </summary>
    private static IEnumerable<string>? FromEntities(JsonElement status, string[] kinds, string[] keys)
    {
        var entities = status.Field("entities");
        if (!kinds.Any(kind => entities.Field(kind).ValueKind == JsonValueKind.Array))
        {
            return null;
        }

        return kinds
            .SelectMany(kind => entities.Items(kind))
            .Select(entity => FirstText(entity, keys))
            .OfType<string>();
    }

    private static string? FirstText(JsonElement entity, string[] keys) =>
        keys.Select(key => entity.Text(key)).FirstOrDefault(value => value is not null);

    private static IEnumerable<string> NamesInText(Regex pattern, JsonElement status) =>
        pattern.Matches(status.PlainText()).Select(match => match.Groups["name"].Value);

    private static IEnumerable<string> AddressesInText(JsonElement status)
    {
        var text = status.PlainText();
        return Html.Links.InText(text).Select(range => text[range.Start..range.End]);
    }

    [GeneratedRegex(
        """
            [#＃]
            (?<![\w/&].)        # The sign does not follow a word, a path or an ampersand.
            (?!\d+\b)           # A number alone is no tag.
            (?<name>\w{1,100})
            """,
        RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex Hashtag();

    [GeneratedRegex(
        """
            @
            (?<![A-Za-z0-9_/].)                 # The sign is not within a mail address or a path.
            (?<name>
                [A-Za-z0-9_]+
                (?:[.@-][A-Za-z0-9_]+){0,8}     # A handle may go on with its server.
            )
            """,
        RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex Mention();
}
