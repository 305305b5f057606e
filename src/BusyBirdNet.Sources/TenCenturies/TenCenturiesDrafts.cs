using System.Globalization;
using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Sending;

namespace BusyBirdNet.Sources.TenCenturies;

/// <summary>What a 10Centuries post may have, and how that is written in a request.</summary>
internal static class TenCenturiesDrafts
{
    public static IReadOnlyList<DraftField> Fields { get; } =
    [
        new("type", "Type") { Choices = ["note", "article", "bookmark", "quotation"] },
        new("title", "Title") { Max = 512 },
        new("sourceUrl", "Source address", FieldKind.Address) { Hint = "The page that a bookmark or quotation is of." },
        new("sourceTitle", "Source title"),
        new("tags", "Tags", FieldKind.List) { Hint = "With commas between.", Max = 128 },
        new("place", "Place") { Hint = "In words; it needs no coordinates." },
        new("latitude", "Latitude", FieldKind.Number) { Min = -90, Max = 90 },
        new("longitude", "Longitude", FieldKind.Number) { Min = -180, Max = 180 },
        new("altitude", "Altitude", FieldKind.Number)
        {
            Hint = "In metres.",
            Min = -7_500,
            Max = 25_000,
        },
        new("publishAt", "Publish at", FieldKind.Time),
        new("expiresAt", "Expires at", FieldKind.Time),
        new("slug", "Slug"),
        new("canonicalUrl", "Path") { Hint = "Its address, without the site." },
        new("channel", "Channel") { Hint = "A guid; empty for the account's first.", Max = 36 },
        new("persona", "Persona") { Hint = "A guid; empty for the account's first.", Max = 36 },
    ];

    /// <summary>A rule that the draft breaks, as a sentence, or null.</summary>
    public static string? Check(Draft draft, DateTimeOffset now)
    {
        var needsSource = draft["type"] is "bookmark" or "quotation";
        if (needsSource && (draft["sourceUrl"] is null || draft["sourceTitle"] is null))
        {
            return $"A {draft["type"]} needs the address and the title of its source.";
        }

        var hasLatitude = draft["latitude"] is not null;
        var hasLongitude = draft["longitude"] is not null;
        if (hasLatitude != hasLongitude)
        {
            return "Give both latitude and longitude, or neither.";
        }

        // The server would silently drop an expiry in the past, and keep the post for ever.
        var expiresAt = DraftField.ParseTime(draft["expiresAt"], now);
        if (expiresAt <= now)
        {
            return "The time at which it expires has passed.";
        }

        var publishAt = DraftField.ParseTime(draft["publishAt"], now);
        return expiresAt <= publishAt ? "It cannot expire before it is published." : null;
    }

    public static Draft FromPost(JsonElement post)
    {
        var source = post.Field("meta").Field("source");
        var geo = post.Field("meta").Field("geo");
        (string Name, string? Value)[] fields =
        [
            ("type", post.Text("type")?.Split('.')[^1]),
            ("title", post.Text("title")),
            ("sourceUrl", source.Text("url")),
            ("sourceTitle", source.Text("title")),
            ("tags", string.Join(", ", post.Items("tags").Select(tag => tag.Text("name") ?? tag.Text()))),
            ("place", geo.Text("description")),
            ("latitude", geo.Text("latitude")),
            ("longitude", geo.Text("longitude")),
            ("altitude", geo.Text("altitude")),
            ("publishAt", FormatTime(TenCenturiesMapper.PublishedAt(post))),
            ("expiresAt", FormatTime(TenCenturiesMapper.ExpiresAt(post))),
            ("slug", post.Text("slug")),
            ("channel", post.Field("channel").Text("guid")),
            ("persona", post.Field("persona").Text("guid")),
        ];
        var visibility = post.Text("privacy") switch
        {
            "visibility.public" => Visibility.Public,
            "visibility.none" => Visibility.None,
            _ => Visibility.Private,
        };
        return new Draft(post.Text("text") ?? "", visibility)
        {
            Fields = fields
                .Where(field => !string.IsNullOrEmpty(field.Value))
                .ToDictionary(field => field.Name, field => field.Value!),
        };
    }

    /// <summary>The fields that no draft has, and that an update deletes unless it sends them again.</summary>
    public static (string Name, string? Value)[] FieldsToKeep(JsonElement post)
    {
        var article = post.Field("meta").Field("post");
        var episode = post.Field("meta").Field("episode");
        return
        [
            ("post_summary", article.Text("summary")),
            ("post_author", article.Text("author")),
            ("episode_url", episode.Text("file")),
            ("episode_summary", episode.Text("summary")),
            ("episode_number", episode.Text("number")),
            ("episode_time", episode.Text("time")),
            ("explicit", episode.Text("explicit")),
        ];
    }

    /// <summary>Makes the draft a quotation of a post. One that has a type or source of its own gets a link.</summary>
    public static Draft AsQuoteOf(Draft draft, JsonElement quoted, string url)
    {
        if (draft["type"] is not null || draft["sourceUrl"] is not null)
        {
            return draft with { Text = $"{draft.Text} {url}".Trim() };
        }

        var title = draft["sourceTitle"] ?? quoted.Text("title") ?? quoted.Field("persona").Text("as") ?? url;
        var fields = new Dictionary<string, string>(draft.Fields)
        {
            ["type"] = "quotation",
            ["sourceUrl"] = url,
            ["sourceTitle"] = title,
        };
        return draft with { Fields = fields };
    }

    /// <param name="replyToUrl">The address of the page that the post replies to.</param>
    public static (string Name, string? Value)[] ToForm(Draft draft, string? replyToUrl, DateTimeOffset now)
    {
        var privacy = draft.Visibility is { } visibility
            ? $"visibility.{visibility.ToString().ToLowerInvariant()}"
            : null;
        var tags = draft["tags"] is { } list ? string.Join(',', DraftField.SplitList(list)) : null;
        return
        [
            ("content", draft.Text),
            ("post_type", $"post.{draft["type"] ?? "note"}"),
            ("post_privacy", privacy),
            ("reply_to", replyToUrl),
            ("title", draft["title"]),
            ("source_url", draft["sourceUrl"]),
            ("source_title", draft["sourceTitle"]),
            ("tags", tags),
            ("publish_at", FormatTime(DraftField.ParseTime(draft["publishAt"], now))),
            ("expires_at", FormatTime(DraftField.ParseTime(draft["expiresAt"], now))),
            ("post_slug", draft["slug"]),
            ("canonical_url", draft["canonicalUrl"]),
            ("channel_guid", draft["channel"]),
            ("persona_guid", draft["persona"]),
            // The manual has the first four names, and the server reads the last four.
            ("geolatitude", draft["latitude"]),
            ("geolongitude", draft["longitude"]),
            ("geoaltitude", draft["altitude"]),
            ("geo_description", draft["place"]),
            ("geo_latitude", draft["latitude"]),
            ("geo_longitude", draft["longitude"]),
            ("geo_altitude", draft["altitude"]),
            ("post_geo", draft["place"]),
        ];
    }

    private static string? FormatTime(DateTimeOffset? time) =>
        time?.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture);
}
