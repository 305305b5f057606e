using System.Text.RegularExpressions;
using AngleSharp.Html.Dom;

namespace BusyBirdNet.Sources.Articles;

/// <summary>Knows a paywall or a request for consent that stands in an article's place.</summary>
internal static partial class Barriers
{
    // A longer text is taken for the article, as many pages carry their wall's wording for other visitors.
    private const int MaxLengthBeforeWall = 2_000;
    private const int MaxLengthOfTeaser = 500;
    private const int MaxLengthOfConsent = 4_000;
    private const int MaxLengthOfNotice = 400;
    private const int LinesAfterText = 8;
    private const int MinConsentWords = 2;

    private const RegexOptions Options =
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture | RegexOptions.CultureInvariant;

    private const string Pay = "(subscri|sign in|log ?in|register|member|upgrade)";
    private const string ReadOn =
        "(to (continue|keep) reading|(to (read|view|unlock|access)|for) (the (full"
        + "|rest|whole)|this (article|story|post)))";
    private const string ForSubscribers =
        "(article|story|post|content) is (only |exclusively )?(for|available (only )?to|reserved for|exclusive to) "
        + "(paid |paying |our |premium )*(subscribers|members)|subscribers?.only (article|story|content)"
        + "|reached your (free )?(article |monthly )?limit|(weiter|jetzt )lesen mit|um weiterzulesen"
        + "|nur für abonnenten|réservée? aux abonnés|para (seguir|continuar) (leyendo|lendo)"
        + "|exclusivo para (suscriptores|assinantes)|riservato agli abbonati|有料会員";

    /// <param name="root">The whole page.</param>
    /// <param name="body">What was taken for the article.</param>
    public static bool IsPaywall(PageNode root, PageNode body, PageFacts facts)
    {
        if (body.Length > MaxLengthBeforeWall)
        {
            return false;
        }

        var text = body.Text;
        var breaksOff = text.EndsWith('…') || text.EndsWith("...", StringComparison.Ordinal);
        if (facts.IsLocked && (breaksOff || body.Length <= MaxLengthOfTeaser))
        {
            return true;
        }

        var lines = root.Paragraphs().Where(line => line.Span.Last >= body.Span.First).ToList();
        var count = lines.Count(line => line.Span.First <= body.Span.Last) + LinesAfterText;
        return lines.Take(count).Any(line => line.Length <= MaxLengthOfNotice && PaywallNotice().IsMatch(line.Text));
    }

    /// <param name="title">The item's title, as an article may be about cookies.</param>
    public static bool IsConsentPage(IHtmlDocument page, PageNode body, string? title)
    {
        if (body.Length > MaxLengthOfConsent || ConsentWord().IsMatch(title ?? ""))
        {
            return false;
        }

        var lines = body.Paragraphs().Where(line => ConsentWord().IsMatch(line.Text));
        var isAboutConsent = lines.Sum(line => line.Length) * 2 > body.Length;
        var hasButton = page.QuerySelector("button, input[type=submit], [role=button]") is not null;
        return isAboutConsent && (hasButton || ConsentWord().Count(body.Text) >= MinConsentWords);
    }

    [GeneratedRegex($"{Pay}.{{0,60}}{ReadOn}|{ReadOn}.{{0,60}}{Pay}|{ForSubscribers}", Options)]
    private static partial Regex PaywallNotice();

    [GeneratedRegex(@"\bcookies\b|your consent|privacy (settings|choices)|einwilligung|consentement", Options)]
    private static partial Regex ConsentWord();
}
