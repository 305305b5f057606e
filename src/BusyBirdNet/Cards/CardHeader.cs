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

    /// <summary>Adds the author's avatar, name and handle, and the name of the source.</summary>
    public static HtmlBuilder AddAuthor(this HtmlBuilder html, JsonElement status, JsonElement source)
    {
        var user = status.Field("user");
        var author = AuthorOf(status) ?? "";
        var sourceName = source.Text("name");
        html.AddAvatar(author.Length > 0 ? author : sourceName ?? "", PictureOf(user));

        html.AddTrusted("<span class=\"bb-who\">");
        var displayName = user.Text("name");
        if (displayName is not null && displayName != author)
        {
            html.AddTrusted("<bdi class=\"bb-name\">").AddTextWithEmojis(displayName, status).AddTrusted("</bdi> ");
        }

        var profile = author.Length > 0 ? ProfileOf(status) : null;
        html.AddTrusted("<span class=\"bb-status-username\" dir=\"auto\">")
            .AddLink(profile, author)
            .AddTrusted("</span>");

        if (sourceName is not null && sourceName != author)
        {
            html.AddTrusted(" <bdi class=\"bb-source\">")
                .AddLink(WebAddress.Parse(source.Text("url")), sourceName)
                .AddTrusted("</bdi>");
        }

        return html.AddTrusted("</span>");
    }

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

    private static Uri? ProfileOf(JsonElement status) =>
        WebAddress.Parse(status.Field("busybird").Text("user_permalink"));

    private static Uri? PictureOf(JsonElement user) =>
        WebAddress.Parse(user.Text("profile_image_url_https")) ?? WebAddress.Parse(user.Text("profile_image_url"));
}
