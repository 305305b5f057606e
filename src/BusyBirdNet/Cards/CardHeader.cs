using System.Globalization;
using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Cards;

/// <summary>The parts at the top of a card: who reposted and who wrote the status, when, and its level.</summary>
internal static class CardHeader
{
    public static string? AuthorOf(JsonElement status)
    {
        var user = status.Field("user");
        return user.Text("screen_name") ?? user.Text("name");
    }

    public static HtmlBuilder AddReposter(this HtmlBuilder html, JsonElement repost) =>
        html.AddTrusted("<p class=\"bb-repeat\">Repeated by <bdi class=\"bb-status-retweeted-by-username\">")
            .AddLink(ProfileOf(repost), AuthorOf(repost) ?? "someone")
            .AddTrusted("</bdi></p>");

    /// <summary>
    /// Adds the avatar, the author and the source. The source comes first for a feed's item, as it is the publication.
    /// For a post on a network, the author does.
    /// </summary>
    /// <param name="source">What the status says of its source.</param>
    /// <param name="link">The same source in the dashboard, if it still exists.</param>
    public static HtmlBuilder AddByline(this HtmlBuilder html, JsonElement status, JsonElement source, SourceLink? link)
    {
        var author = AuthorOf(status) ?? "";
        var picture = PictureOf(status.Field("user"));
        var sourceName = link?.Name ?? source.Text("name");
        var hasSourceLine = sourceName is not null && (link is not null || sourceName != author);
        if (hasSourceLine && IsFromPublication(source))
        {
            var ownIcon = link?.Icon is { IsAbsoluteUri: true } ? link.Icon : null;
            html.AddAvatar(sourceName!, ownIcon ?? picture ?? link?.Icon);
            html.AddTrusted("<span class=\"bb-who bb-publication\">").AddSource(sourceName!, source, link);

            // A feed gives its own title for an item that names no author.
            var namesAuthor = author != sourceName && author != source.Text("name");
            html.AddTrusted(namesAuthor ? " <span class=\"bb-author\">" : "<span hidden>");
            return html.AddAuthor(status, author).AddTrusted("</span></span>");
        }

        html.AddAvatar(author.Length > 0 ? author : sourceName ?? "", picture);
        html.AddTrusted("<span class=\"bb-who\">").AddAuthor(status, author);
        if (hasSourceLine)
        {
            html.AddTrusted(" ").AddSource(sourceName!, source, link);
        }

        return html.AddTrusted("</span>");
    }

    /// <param name="source">What a status says of its source.</param>
    public static bool IsFromPublication(JsonElement source) => source.Text("type") == "feed";

    /// <summary>Adds the time in the timeline's format, as a link if there is a permalink.</summary>
    public static HtmlBuilder AddTime(this HtmlBuilder html, long unixSeconds, Uri? permalink, Timeline timeline)
    {
        var culture = TimeZones.FindLocale(timeline.Settings.TimeLocale) ?? CultureInfo.InvariantCulture;
        var label = Strftime.Format(unixSeconds, timeline.Zone, timeline.Settings.TimeFormat, culture);
        var utc = DateTimeOffset.FromUnixTimeSeconds(unixSeconds).ToString("s", CultureInfo.InvariantCulture);
        if (permalink is not null)
        {
            html.OpenLink(permalink);
        }

        html.Add($"<time datetime=\"{utc}Z\" title=\"{label}\">{label}</time>");
        return permalink is null ? html : html.AddTrusted("</a>");
    }

    public static HtmlBuilder AddLevel(this HtmlBuilder html, int level) =>
        html.Add($"<span class=\"bb-level\" data-tone=\"{LevelColors.Of(level)}\" title=\"Level {level}\">")
            .Add($"<span class=\"bb-unseen\">Level </span>{level}</span>");

    private static HtmlBuilder AddAuthor(this HtmlBuilder html, JsonElement status, string author)
    {
        var displayName = status.Field("user").Text("name");
        if (displayName is not null && displayName != author)
        {
            html.AddTrusted("<bdi class=\"bb-name\">").AddTextWithEmojis(displayName, status).AddTrusted("</bdi> ");
        }

        var profile = author.Length > 0 ? ProfileOf(status) : null;
        return html.AddTrusted("<span class=\"bb-status-username\" dir=\"auto\">")
            .AddLink(profile, author)
            .AddTrusted("</span>");
    }

    private static HtmlBuilder AddSource(this HtmlBuilder html, string name, JsonElement source, SourceLink? link)
    {
        html.AddTrusted("<bdi class=\"bb-source\">");
        if (link is null)
        {
            html.AddLink(WebAddress.Parse(source.Text("url")), name);
        }
        else
        {
            html.Add($"<a href=\"{link.Path}\">{name}</a>");
        }

        return html.AddTrusted("</bdi>");
    }

    private static Uri? ProfileOf(JsonElement status) =>
        WebAddress.Parse(status.Field("busybird").Text("user_permalink"));

    public static Uri? PictureOf(JsonElement user) =>
        WebAddress.Parse(user.Text("profile_image_url_https")) ?? WebAddress.Parse(user.Text("profile_image_url"));
}
