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
    // The timeline's templates would send other networks' names to strangers.
    private static readonly TimelineSettings NoTemplates = new() { MentionTemplate = "", HashtagTemplate = "" };

    /// <param name="idScope">Keeps the item's footnotes apart from those of the others.</param>
    public static string Render(JsonElement status, string idScope)
    {
        var html = Compose(status, withExtras: false);

        // Characters that XML forbids are removed before sanitising, as taking one out of sanitised markup could make
        // other markup of it. They are removed again afterwards, for those that were written as references.
        var options = new HtmlOptions(BaseAddress: null)
        {
            MaxLength = BodyLimits.Whole + BodyLimits.Preview,
            IdScope = idScope,
        };
        var (sanitised, isCut) = SafeHtml.Fit(XmlText.Clean(html.ToString()), options);
        return XmlText.Clean(sanitised) + (isCut ? $"<p>{BodyLimits.CutNotice}</p>" : "");
    }

    /// <summary>
    /// For the owner's own apps, with the poll and the link's card as well. It is not XML, and each item is shown by
    /// itself, so it needs no second cleaning.
    /// </summary>
    public static string RenderForApp(JsonElement status) => Compose(status, withExtras: true).ToString();

    private static HtmlBuilder Compose(JsonElement status, bool withExtras)
    {
        var html = new HtmlBuilder();
        if (status.IsRepost())
        {
            html.Add($"<p>Repeated by {PublishedText.AuthorOf(status) ?? "someone"}</p>");
        }

        var shown = status.Shown();
        AddContent(html, shown, idScope: "post", BodyLimits.Whole, withExtras);

        var quote = shown.Field("quoted_status");
        if (quote.ValueKind == JsonValueKind.Object)
        {
            AddQuote(html, quote, withExtras);
        }

        if (PublishedText.CleanUrl(shown.Field("busybird").Text("comments_url")) is { } comments)
        {
            html.AddTrusted("<p>").OpenLink(comments).AddTrusted("Comments</a></p>");
        }

        return html;
    }

    private static void AddQuote(HtmlBuilder html, JsonElement quote, bool withExtras)
    {
        html.AddTrusted("<blockquote><p>");
        html.AddLink(WebAddress.Parse(quote.Permalink()), PublishedText.AuthorOf(quote) ?? "Quoted");
        html.AddTrusted("</p>");
        AddContent(html, quote, idScope: "quote", BodyLimits.Preview, withExtras);
        html.AddTrusted("</blockquote>");
    }

    /// <summary>Adds the body and the pictures, folded behind the status's warning if it has one.</summary>
    private static void AddContent(HtmlBuilder html, JsonElement status, string idScope, int allowed, bool withExtras)
    {
        var warning = status.AuthorsWarning();
        if (warning is not null)
        {
            html.Add($"<details><summary>{warning}</summary>");
        }

        var (body, isCut) = RenderBody(status, idScope, allowed);
        html.AddTrusted(body);
        if (isCut || status.IsTruncated())
        {
            html.AddCutNotice(permalink: null);
        }

        AddPictures(html, status, body);
        if (withExtras)
        {
            html.AddPoll(status);
            html.AddLinkCard(status, withPicture: true);
        }

        if (warning is not null)
        {
            html.AddTrusted("</details>");
        }
    }

    private static (string Html, bool IsCut) RenderBody(JsonElement status, string idScope, int allowed)
    {
        if (status.Field("busybird").Text("html") is { } html)
        {
            var permalink = WebAddress.Parse(status.Permalink());
            return SafeHtml.Fit(
                html,
                new HtmlOptions(permalink) { MaxLength = BodyLimits.InList(html, allowed), IdScope = idScope }
            );
        }

        var text = status.PlainText();
        var start = status.BodyStart();
        var shownText = Excerpt.Start(text, start + BodyLimits.InList(text, allowed));
        var linkedText = new HtmlBuilder()
            .AddLinkedText(shownText, start, status.Field("entities"), NoTemplates)
            .ToString();
        var paragraph = linkedText.Length > 0 ? $"<p>{linkedText.ReplaceLineEndings("<br>")}</p>" : "";
        return (paragraph, shownText.Length < text.Length);
    }

    /// <summary>Adds the pictures that the body does not show. Of a video, only the poster is here.</summary>
    private static void AddPictures(HtmlBuilder html, JsonElement status, string body)
    {
        var bodyMedia = new BodyMedia(body);
        foreach (var entity in MediaEntity.AllOf(status))
        {
            var isStill = entity.IsPicture || entity.Poster is not null;
            if (isStill && !bodyMedia.Shows(entity.Address))
            {
                var url = PublishedText.CleanUrl(entity.Address.OriginalString);
                html.Add($"<p><img src=\"{url}\" alt=\"{entity.Description}\"></p>");
            }
        }
    }
}
