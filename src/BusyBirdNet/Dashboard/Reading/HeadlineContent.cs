using System.Text.Json;
using BusyBirdNet.Cards;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Text;

namespace BusyBirdNet.Dashboard.Reading;

/// <summary>A status in one line: where it is from, its title, how it begins, and when it is dated.</summary>
internal static class HeadlineContent
{
    private const int MaxExcerptLength = 140;

    /// <param name="unixTime">The time to show.</param>
    /// <param name="reason">If given, it stands in place of how the text begins.</param>
    public static string Render(
        Status status,
        Timeline timeline,
        SourceLink? source,
        long unixTime,
        LearnedLevel? reason
    )
    {
        using var document = status.ParseToRead();
        var json = document.RootElement;
        var permalink = Permalinks.OfCard(json, timeline.Settings);

        var html = new HtmlBuilder(capacity: 1_000);
        html.Add($"<span class=\"bb-status-id\" hidden>{status.Entry.Id}</span>");
        AddOrigin(html, json, source);
        html.AddTrusted("<span class=\"bb-row-text\" dir=\"auto\">");
        AddTitle(html, json, permalink);
        if (reason is null)
        {
            AddExcerpt(html, json);
        }
        else
        {
            html.Add($" <span class=\"bb-row-excerpt bb-reason\">{reason.ToString()}</span>");
        }

        html.AddTrusted("</span>");
        html.AddLevel(status.Entry.Level);
        html.AddTrusted("<span class=\"bb-status-created-at\">").AddTime(unixTime, permalink, timeline);
        return html.AddTrusted("</span>").ToString();
    }

    /// <summary>The publication of an article, or the author of a post.</summary>
    private static void AddOrigin(HtmlBuilder html, JsonElement status, SourceLink? link)
    {
        var shown = status.Shown();
        var source = status.Field("busybird").Field("source");
        var sourceName = link?.Name ?? source.Text("name");
        var author = CardMail.SenderOf(shown) ?? CardHeader.AuthorOf(shown);
        var showsSource = sourceName is not null && (author is null || CardHeader.IsFromPublication(source));
        var name = (showsSource ? sourceName : author) ?? "";

        html.AddTrusted("<span class=\"bb-row-origin\">");
        html.AddAvatar(name, showsSource ? link?.Icon : CardHeader.PictureOf(shown.Field("user")));
        if (showsSource && link is not null)
        {
            html.Add($"<a href=\"{link.Path}\" dir=\"auto\" tabindex=\"-1\">{name}</a>");
        }
        else
        {
            html.Add($"<bdi>{name}</bdi>");
        }

        html.AddTrusted("</span>");
    }

    // A plain click opens the article here. As a link, it can also be opened in a new tab or copied.
    private static void AddTitle(HtmlBuilder html, JsonElement status, Uri? permalink)
    {
        var headline = Headline.Of(status);
        if (permalink is null)
        {
            html.Add($"<span class=\"bb-row-title\" role=\"button\" tabindex=\"0\">{headline}</span>");
            return;
        }

        html.Add($"<a class=\"bb-row-title\" href=\"{permalink.OriginalString}\"");
        html.Add($" target=\"_blank\" rel=\"noopener noreferrer\">{headline}</a>");
    }

    private static void AddExcerpt(HtmlBuilder html, JsonElement status)
    {
        // Without a title, the headline is already the text's beginning. A warning keeps the text covered.
        var shown = status.Shown();
        var details = shown.Field("busybird");
        if (details.Text("title") is null || details.Text("warning") is not null)
        {
            return;
        }

        var body = shown.PlainText()[shown.BodyStart()..];
        html.Add($" <span class=\"bb-row-excerpt\">{Excerpt.Line(body, MaxExcerptLength)}</span>");
    }
}
