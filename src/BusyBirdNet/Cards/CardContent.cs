using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Html;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Cards;

/// <summary>
/// Renders the part of a card that no ack, star or pin changes. A field of the wrong shape is left out.
/// </summary>
internal sealed partial class CardContent
{
    // A text that is longer than this starts folded, behind an excerpt.
    private const int MaxUnfoldedArticleLength = 600;
    private const int MaxUnfoldedPostLength = 1_500;
    private const int ExcerptLength = 260;

    private readonly HtmlBuilder html = new(capacity: 1_500);
    private readonly StatusEntry entry;
    private readonly Timeline timeline;
    private readonly TimelineSettings linkSettings;
    private readonly CardOptions options;
    private readonly int maxBodyLength;

    private CardContent(
        StatusEntry entry,
        Timeline timeline,
        TimelineSettings linkSettings,
        CardOptions options,
        int maxBodyLength
    )
    {
        this.entry = entry;
        this.timeline = timeline;
        this.linkSettings = linkSettings;
        this.options = options;
        this.maxBodyLength = maxBodyLength;
    }

    /// <summary>Only the start of the text is shown, and nothing that is attached to it.</summary>
    private bool IsBrief => maxBodyLength == BodyLimits.Brief;

    public static string Render(Status status, Timeline timeline, CardOptions options = default)
    {
        using var document = status.ParseToRead();
        var json = document.RootElement;
        var linkSettings = LinkSettingsFor(json, timeline.Settings);
        var allowed = options.Unfolded ? BodyLimits.Whole : BodyLimits.ForPage(timeline.Settings);
        var card = new CardContent(status.Entry, timeline, linkSettings, options, allowed).RenderStatus(json);

        // Links, emoji, attachments and a quote can make a card many times as long as its text.
        if (card.Length > allowed + BodyLimits.Preview)
        {
            card = new CardContent(status.Entry, timeline, linkSettings, options, BodyLimits.Brief).RenderStatus(json);
        }

        var html = card.ToString();
        return options.Pictures?.Rewrite(html, status.Entry, json) ?? html;
    }

    // The timeline's templates are for tweets and posted statuses. Another network's names would lead to strangers.
    private static TimelineSettings LinkSettingsFor(JsonElement status, TimelineSettings settings)
    {
        var sourceType = status.Field("busybird").Field("source").Text("type");
        var viaType = status.Field("busybird").Field("via").Text("type");
        var templatesApply = (sourceType is null or "twitter" or "busybird") && (viaType is null or "twitter");
        return templatesApply ? settings : settings with { MentionTemplate = "", HashtagTemplate = "" };
    }

    private static bool OnlyRepeatsTitle(string body, string title, Uri? permalink)
    {
        // A body with the title's words may still hold a picture, a player or a link to elsewhere.
        if (body.Contains(" src=", StringComparison.Ordinal))
        {
            return false;
        }

        var article = SafeHtml.Read(body, permalink);
        return article.Text.AsSpan().RepeatsTitle(title)
            && article.Anchors.All(anchor => anchor.Url == permalink?.AbsoluteUri);
    }

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();

    [GeneratedRegex("^[a-zA-Z]{2}(-[a-zA-Z0-9]{2,8})*$")]
    private static partial Regex LanguageTag();

    private HtmlBuilder RenderStatus(JsonElement status)
    {
        html.Add($"<span class=\"bb-status-id\" hidden>{entry.Id.AsSpan()}</span>");
        var isRepost = status.IsRepost();
        if (isRepost)
        {
            html.AddReposter(status);
        }

        var shown = status.Shown();
        var permalink = Permalinks.OfCard(status, timeline.Settings);
        var originalTime = isRepost ? ReadTime(shown) : null;
        html.AddTrusted("<header class=\"bb-head\">")
            .AddByline(shown, status.Field("busybird").Field("source"), options.Source)
            .AddTrusted("<span class=\"bb-status-created-at\">")
            .AddTime(originalTime ?? entry.CreatedAt, permalink, timeline)
            .AddTrusted("</span>")
            .AddLevel(entry.Level)
            .AddTrusted("</header>");

        html.AddAddressees(shown);
        AddBody(shown, permalink, isQuote: false);
        html.AddPlace(shown);
        html.AddUnknownZone(shown);
        html.AddCommentsLink(shown);
        html.AddUnsubscribeLink(shown);
        html.AddCounts(shown);
        html.AddTags(shown);
        return html;
    }

    private long? ReadTime(JsonElement status) =>
        StatusTime.Parse(status.Text("created_at") ?? "", timeline.Zone)?.ToUnixTimeSeconds();

    /// <summary>Adds the text and all that is attached to it, behind the content warning if there is one.</summary>
    private void AddBody(JsonElement status, Uri? permalink, bool isQuote)
    {
        var warning = status.Field("busybird").Text("warning");
        if (warning is not null)
        {
            html.AddTrusted("<details class=\"bb-fold bb-warning\"><summary><bdi>")
                .AddTextWithEmojis(warning, status)
                .AddTrusted("</bdi></summary>");
        }

        var (shownHtml, isFolded) = AddText(status, permalink, isQuote);
        if (!IsBrief)
        {
            AddAttached(status, shownHtml, isFolded, isQuote);
        }

        if (warning is not null)
        {
            html.AddTrusted("</details>");
        }
    }

    private void AddAttached(JsonElement status, string shownHtml, bool isFolded, bool isQuote)
    {
        html.AddPoll(status);
        html.AddMedia(status, timeline.Settings, shownHtml, isFolded);

        var quote = status.Field("quoted_status");
        if (quote.IsAbsent())
        {
            html.AddLinkCard(status, withPicture: !status.FoldsPictures(timeline.Settings));
        }
        else if (!isQuote && quote.ValueKind == JsonValueKind.Object)
        {
            AddQuote(quote);
        }
    }

    /// <summary>Adds the title and the text. Returns the status's HTML as shown, and whether it is folded.</summary>
    private (string Html, bool IsFolded) AddText(JsonElement status, Uri? permalink, bool isQuote)
    {
        OpenTextElement(status, isQuote ? "bb-quote-text" : "bb-status-text");
        var title = status.Field("busybird").Text("title");
        if (title is not null)
        {
            html.AddTrusted("<h2 class=\"bb-title\" dir=\"auto\">").AddLink(permalink, title).AddTrusted("</h2>");
        }

        var text = status.PlainText();
        var start = status.BodyStart();
        var maxUnfoldedLength = title is null ? MaxUnfoldedPostLength : MaxUnfoldedArticleLength;
        var isFolded = !options.Unfolded && text.Length - start > maxUnfoldedLength;
        if (isFolded)
        {
            OpenFold(text.Substring(start, MaxUnfoldedArticleLength));
        }

        var (cleanHtml, isCut) = CleanHtml(status, permalink, isQuote);
        var textIsOnlyTitle = start > 0 && start == text.Length;
        if (textIsOnlyTitle && OnlyRepeatsTitle(cleanHtml, title!, permalink))
        {
            cleanHtml = "";
        }

        if (cleanHtml.Length > 0)
        {
            html.AddTrusted("<div class=\"bb-html\" dir=\"auto\">")
                .AddTrustedWithEmojis(cleanHtml, status)
                .AddTrusted("</div>");
        }
        else if (start < text.Length)
        {
            var shownText = Excerpt.Start(text, start + LimitFor(text));
            isCut = shownText.Length < text.Length;
            html.AddTrusted("<div class=\"bb-plain\" dir=\"auto\">")
                .AddLinkedText(shownText, start, status.Field("entities"), linkSettings)
                .AddTrusted("</div>");
        }

        if (isCut || IsBrief || status.IsTruncated())
        {
            html.AddCutNotice(permalink);
        }

        html.AddTrusted(isFolded ? "</details></div>" : "</div>");
        return (cleanHtml, isFolded);
    }

    private int LimitFor(string body) => options.Unfolded ? maxBodyLength : BodyLimits.InList(body, maxBodyLength);

    /// <summary>The status's sanitised HTML, or "" if it has none.</summary>
    private (string Html, bool IsCut) CleanHtml(JsonElement status, Uri? permalink, bool isQuote)
    {
        if (status.Field("busybird").Text("html") is not { } untrusted)
        {
            return ("", false);
        }

        var key = entry.Sequence.ToString(CultureInfo.InvariantCulture);
        var htmlOptions = new HtmlOptions(permalink)
        {
            MaxLength = LimitFor(untrusted),
            IdScope = isQuote ? key + "q" : key,
        };
        return SafeHtml.Fit(untrusted, htmlOptions);
    }

    private void OpenTextElement(JsonElement status, string cssClass)
    {
        html.Add($"<div class=\"{cssClass}\"");
        var language = status.Text("lang");
        if (language is not null && LanguageTag().IsMatch(language))
        {
            html.Add($" lang=\"{language}\"");
        }

        html.AddTrusted(">");
    }

    private void OpenFold(string beginning)
    {
        var excerpt = Excerpt.Line(Spaces().Replace(beginning, " "), ExcerptLength);
        var roundedMinutes = Math.Max(1, (entry.ReadingSeconds + 30) / 60);
        html.AddTrusted("<details class=\"bb-article\"><summary>")
            .Add($"<span class=\"bb-excerpt\" dir=\"auto\">{excerpt}</span>")
            .Add($"<span class=\"bb-more\">Read on · {roundedMinutes} min</span>")
            .AddTrusted("<span class=\"bb-less\">Close</span></summary>");
    }

    private void AddQuote(JsonElement quote)
    {
        var permalink = Permalinks.Of(quote, timeline.Settings);
        html.AddTrusted("<blockquote class=\"bb-quote\">")
            .Add($"<p class=\"bb-quote-head\"><bdi>{CardHeader.AuthorOf(quote)}</bdi> ");
        if (ReadTime(quote) is { } time)
        {
            html.AddTime(time, permalink, timeline);
        }

        html.AddTrusted("</p>");
        AddBody(quote, permalink, isQuote: true);
        html.AddTrusted("</blockquote>");
    }
}
