using System.Text.Json;
using BusyBirdNet.Cards;
using BusyBirdNet.Core.Html;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Text;

namespace BusyBirdNet.Publishing;

/// <summary>Renders a status as the sanitised HTML of a feed's item.</summary>
internal static class PublishedHtml
{
    private const int MaxPictures = 24;

    // The timeline's templates would send other networks' names to strangers.
    private static readonly TimelineSettings NoTemplates = new() { MentionTemplate = "", HashtagTemplate = "" };

    public static string Render(JsonElement status)
    {
        var html = new HtmlBuilder();
        if (status.IsRepost())
        {
            html.Add($"<p>Repeated by {PublishedText.AuthorOf(status) ?? "someone"}</p>");
        }

        var shown = status.Shown();
        AddContent(html, shown);

        var quote = shown.Field("quoted_status");
        if (quote.ValueKind == JsonValueKind.Object)
        {
            AddQuote(html, quote);
        }

        // Characters that XML forbids are removed before sanitising, as taking one out of sanitised markup could make
        // other markup of it. They are removed again afterwards, for those that were written as references.
        var sanitised = SafeHtml.Clean(XmlText.Clean(html.ToString()), null);
        return XmlText.Clean(sanitised);
    }

    private static void AddQuote(HtmlBuilder html, JsonElement quote)
    {
        html.AddTrusted("<blockquote><p>");
        html.AddLink(WebAddress.Parse(quote.Permalink()), PublishedText.AuthorOf(quote) ?? "Quoted");
        html.AddTrusted("</p>");
        AddContent(html, quote);
        html.AddTrusted("</blockquote>");
    }

    /// <summary>Adds the body and the pictures, folded behind the status's warning if it has one.</summary>
    private static void AddContent(HtmlBuilder html, JsonElement status)
    {
        var warning = status.Field("busybird").Text("warning");
        if (warning is not null)
        {
            html.Add($"<details><summary>{warning}</summary>");
        }

        var body = RenderBody(status);
        html.AddTrusted(body);
        foreach (var picture in PicturesNotIn(body, status))
        {
            html.Add($"<p><img src=\"{picture.Url}\" alt=\"{picture.Alt}\"></p>");
        }

        if (warning is not null)
        {
            html.AddTrusted("</details>");
        }
    }

    private static string RenderBody(JsonElement status)
    {
        if (status.Field("busybird").Text("html") is { } html)
        {
            return SafeHtml.Clean(html, WebAddress.Parse(status.Permalink()));
        }

        var linkedText = new HtmlBuilder()
            .AddLinkedText(status.PlainText(), status.BodyStart(), status.Field("entities"), NoTemplates)
            .ToString();
        return linkedText.Length > 0 ? $"<p>{linkedText.ReplaceLineEndings("<br>")}</p>" : "";
    }

    private static IEnumerable<Picture> PicturesNotIn(string body, JsonElement status)
    {
        var media = status.Field("extended_entities").Items("media").Concat(status.Field("entities").Items("media"));
        var pictures = media.Select(ReadPicture).OfType<Picture>();
        return pictures
            .Where(picture => !body.Contains(HtmlBuilder.Escape(picture.Url), StringComparison.Ordinal))
            .DistinctBy(picture => picture.Url)
            .Take(MaxPictures);
    }

    private static Picture? ReadPicture(JsonElement media)
    {
        var url = PublishedText.CleanUrl(media.Text("media_url_https") ?? media.Text("media_url"));
        return url is null ? null : new Picture(url, media.Text("ext_alt_text"));
    }

    private sealed record Picture(string Url, string? Alt);
}
