using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Html;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Cards;

/// <summary>The part of a card that follows from the body alone. A field of the wrong shape is left out.</summary>
internal sealed partial class CardContent(StatusEntry entry, Timeline timeline)
{
    private const int LongArticle = 600;
    private const int LongText = 1_500;
    private const int ExcerptLength = 260;
    private const int MostTags = 6;

    private readonly HtmlBuilder html = new(1_500);
    private TimelineSettings linking = timeline.Settings;

    public static string Render(Status status, Timeline timeline)
    {
        using var document = status.Parse();
        return new CardContent(status.Entry, timeline).Render(document.RootElement);
    }

    private static string? Author(JsonElement status) =>
        status.Field("user").Text("screen_name") ?? status.Field("user").Text("name");

    private static Uri? Address(JsonElement status, string name) =>
        WebAddress.Parse(status.Field("busybird").Text(name));

    private static string Initial(string name)
    {
        var first = name.EnumerateRunes()
            .TakeWhile(rune => !Rune.IsLetterOrDigit(rune))
            .Sum(rune => rune.Utf16SequenceLength);
        return StringInfo.GetNextTextElement(name, first < name.Length ? first : 0).ToUpperInvariant();
    }

    // A body with the title's words may still hold a picture, a player or a link to elsewhere.
    private static bool AddsNothing(string body, string title, Uri? permalink) =>
        !body.Contains(" src=", StringComparison.Ordinal)
        && SafeHtml.Read(body, permalink) is var article
        && article.Text.AsSpan().Repeats(title)
        && article.Anchors.All(anchor => anchor.Url == permalink?.AbsoluteUri);

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();

    [GeneratedRegex("^[a-zA-Z]{2}(-[a-zA-Z0-9]{2,8})*$")]
    private static partial Regex LanguageTag();

    private string Render(JsonElement status)
    {
        var repeated = status.Field("retweeted_status").ValueKind == JsonValueKind.Object;
        var shown = repeated ? status.Field("retweeted_status") : status;
        var permalink = Permalink(shown) ?? Address(status, "status_permalink");

        // The timeline's templates are for tweets and posted statuses; another network's names would lead to strangers.
        linking =
            status.Field("busybird").Field("source").Text("type") is null or "twitter" or "busybird"
            && status.Field("busybird").Field("via").Text("type") is null or "twitter"
                ? timeline.Settings
                : timeline.Settings with
                {
                    MentionTemplate = "",
                    HashtagTemplate = "",
                };
        html.Add($"<span class=\"bb-status-id\" hidden>{entry.Id}</span>");
        if (repeated)
        {
            html.AddTrusted("<p class=\"bb-repeat\">Repeated by <bdi class=\"bb-status-retweeted-by-username\">")
                .AddLink(Address(status, "user_permalink"), Author(status) ?? "someone")
                .AddTrusted("</bdi></p>");
        }

        AddHeader(
            shown,
            status.Field("busybird").Field("source"),
            permalink,
            repeated ? TimeOf(shown) : entry.CreatedAt
        );
        html.AddAddressees(shown);
        AddBody(shown, permalink, quoted: false);
        html.AddPlace(shown);
        if (
            shown.Field("busybird").Items("tags").Select(tag => tag.Text()).OfType<string>().Take(MostTags).ToList()
            is [_, ..] tags
        )
        {
            html.AddTrusted("<p class=\"bb-tags\">");
            tags.ForEach(tag => html.Add($"<bdi>{Excerpt.Line(tag, 40)}</bdi> "));
            html.AddTrusted("</p>");
        }

        return html.ToString();
    }

    private long? TimeOf(JsonElement status) =>
        StatusTime.Parse(status.Text("created_at") ?? "", timeline.Zone)?.ToUnixTimeSeconds();

    private Uri? Permalink(JsonElement status) =>
        Address(status, "status_permalink")
        ?? LinkedText.Fill(
            timeline.Settings.PermalinkTemplate,
            ("{user}", status.Field("user").Text("screen_name")),
            (
                "{id}",
                status.Field("busybird").Field("original").Text("id") ?? status.Text("id_str") ?? status.Text("id")
            )
        );

    private void AddHeader(JsonElement status, JsonElement source, Uri? permalink, long? time)
    {
        var (user, author) = (status.Field("user"), Author(status) ?? "");
        var initial = Initial(author.Length > 0 ? author : source.Text("name") ?? "·");
        html.Add(
            $"<header class=\"bb-head\"><span class=\"bb-avatar\" data-initial=\"{initial}\" data-hue=\"{author.Sum(letter => (long)letter) % 6}\" aria-hidden=\"true\">"
        );
        if (
            (
                WebAddress.Parse(user.Text("profile_image_url_https"))
                ?? WebAddress.Parse(user.Text("profile_image_url"))
            ) is
            { } avatar
        )
        {
            html.Add(
                $"<img src=\"{avatar.OriginalString}\" alt=\"\" width=\"36\" height=\"36\" loading=\"lazy\" referrerpolicy=\"no-referrer\">"
            );
        }

        html.AddTrusted("</span><span class=\"bb-who\">");
        if (user.Text("name") is { } name && name != author)
        {
            html.AddTrusted("<bdi class=\"bb-name\">").AddTextWithEmojis(name, status).AddTrusted("</bdi> ");
        }

        html.AddTrusted("<span class=\"bb-status-username\" dir=\"auto\">")
            .AddLink(author.Length > 0 ? Address(status, "user_permalink") : null, author)
            .AddTrusted("</span>");
        if (source.Text("name") is { } from && from != author)
        {
            html.AddTrusted(" <bdi class=\"bb-source\">")
                .AddLink(WebAddress.Parse(source.Text("url")), from)
                .AddTrusted("</bdi>");
        }

        html.AddTrusted("</span><span class=\"bb-status-created-at\">");
        AddTime(time ?? entry.CreatedAt, permalink);
        html.Add(
            $"</span><span class=\"bb-level\" data-tone=\"{LevelColors.Of(entry.Level)}\" title=\"Level {entry.Level}\"><span class=\"bb-unseen\">Level </span>{entry.Level}</span></header>"
        );
    }

    private void AddTime(long time, Uri? permalink)
    {
        var settings = timeline.Settings;
        var exact = Strftime.Format(
            time,
            timeline.Zone,
            settings.TimeFormat,
            TimeZones.FindLocale(settings.TimeLocale) ?? CultureInfo.InvariantCulture
        );
        (permalink is null ? html : html.OpenLink(permalink))
            .Add(
                $"<time datetime=\"{DateTimeOffset.FromUnixTimeSeconds(time).ToString("s", CultureInfo.InvariantCulture)}Z\" title=\"{exact}\">{exact}</time>"
            )
            .AddTrusted(permalink is null ? "" : "</a>");
    }

    private void AddBody(JsonElement status, Uri? permalink, bool quoted)
    {
        var own = status.Field("busybird");
        var (title, warning, text) = (
            own.Text("title"),
            own.Text("warning"),
            status.Text("text") ?? status.Text("full_text") ?? ""
        );
        if (warning is not null)
        {
            html.AddTrusted("<details class=\"bb-fold bb-warning\"><summary><bdi>")
                .AddTextWithEmojis(warning, status)
                .AddTrusted("</bdi></summary>");
        }

        html.Add($"<div class=\"{(quoted ? "bb-quote-text" : "bb-status-text")}\"");
        (
            status.Text("lang") is { } language && LanguageTag().IsMatch(language)
                ? html.Add($" lang=\"{language}\"")
                : html
        ).AddTrusted(">");
        if (title is not null)
        {
            html.AddTrusted("<h2 class=\"bb-title\" dir=\"auto\">").AddLink(permalink, title).AddTrusted("</h2>");
        }

        var start = status.BodyStart();
        var body = own.Text("html") is { } given ? SafeHtml.Clean(given, permalink) : "";
        body = start > 0 && start == text.Length && AddsNothing(body, title!, permalink) ? "" : body;
        var folded = text.Length - start > (title is null ? LongText : LongArticle);
        if (folded)
        {
            var excerpt = Excerpt.Line(Spaces().Replace(text.Substring(start, LongArticle), " "), ExcerptLength);
            html.Add($"<details class=\"bb-article\"><summary><span class=\"bb-excerpt\" dir=\"auto\">{excerpt}</span>")
                .Add(
                    $"<span class=\"bb-more\">Read on · {Math.Max(1, (entry.ReadingSeconds + 30) / 60)} min</span><span class=\"bb-less\">Close</span></summary>"
                );
        }

        if (body.Length > 0)
        {
            html.AddTrusted("<div class=\"bb-html\" dir=\"auto\">").AddWithEmojis(body, status).AddTrusted("</div>");
        }
        else if (start < text.Length)
        {
            html.AddTrusted("<div class=\"bb-plain\" dir=\"auto\">")
                .AddLinkedText(text, start, status.Field("entities"), linking)
                .AddTrusted("</div>");
        }

        html.AddTrusted(folded ? "</details></div>" : "</div>")
            .AddPoll(status)
            .AddMedia(status, timeline.Settings, body, folded);
        if (status.Field("quoted_status").IsAbsent())
        {
            html.AddLinkCard(status, withPicture: !status.FoldsPictures(timeline.Settings));
        }

        if (!quoted && status.Field("quoted_status") is { ValueKind: JsonValueKind.Object } quote)
        {
            html.Add($"<blockquote class=\"bb-quote\"><p class=\"bb-quote-head\"><bdi>{Author(quote) ?? ""}</bdi> ");
            if (TimeOf(quote) is { } time)
            {
                AddTime(time, Permalink(quote));
            }

            html.AddTrusted("</p>");
            AddBody(quote, Permalink(quote), quoted: true);
            html.AddTrusted("</blockquote>");
        }

        html.AddTrusted(warning is null ? "" : "</details>");
    }
}
