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

    public static string? Check(Draft draft, DateTimeOffset now)
    {
        var (published, expires) = (
            DraftField.ParseTime(draft["publishAt"], now),
            DraftField.ParseTime(draft["expiresAt"], now)
        );
        return draft["type"] is "bookmark" or "quotation"
            && (draft["sourceUrl"] is null || draft["sourceTitle"] is null)
                ? $"A {draft["type"]} needs the address and the title of its source."
            : draft["latitude"] is null != draft["longitude"] is null ? "Give both latitude and longitude, or neither."
            // The server would drop it without a word, and keep the post for ever.
            : expires <= now ? "The time at which it expires has passed."
            : expires <= published ? "It cannot expire before it is published."
            : null;
    }

    public static Draft Of(JsonElement post)
    {
        var (source, geo) = (post.Field("meta").Field("source"), post.Field("meta").Field("geo"));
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
            ("publishAt", Stamp(TenCenturiesStatuses.Published(post))),
            ("expiresAt", Stamp(TenCenturiesStatuses.Expiry(post))),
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

    /// <param name="answered">The address of the page that it replies to.</param>
    public static Payload Form(Draft draft, string? answered, DateTimeOffset now) =>
        Payload.Form(
            ("content", draft.Text),
            ("post_type", $"post.{draft["type"] ?? "note"}"),
            (
                "post_privacy",
                draft.Visibility is { } visibility ? $"visibility.{visibility.ToString().ToLowerInvariant()}" : null
            ),
            ("reply_to", answered),
            ("title", draft["title"]),
            ("source_url", draft["sourceUrl"]),
            ("source_title", draft["sourceTitle"]),
            ("tags", draft["tags"] is { } tags ? string.Join(',', DraftField.Words(tags)) : null),
            ("publish_at", Stamp(DraftField.ParseTime(draft["publishAt"], now))),
            ("expires_at", Stamp(DraftField.ParseTime(draft["expiresAt"], now))),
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
            ("post_geo", draft["place"])
        );

    private static string? Stamp(DateTimeOffset? time) =>
        time?.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture);
}
