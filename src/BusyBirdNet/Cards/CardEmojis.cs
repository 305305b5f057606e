using System.Text.Json;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Cards;

/// <summary>Shows a status's custom emoji in place of their <c>:shortcodes:</c>.</summary>
internal static partial class CardEmojis
{
    private const int MostShown = 200;

    /// <param name="markup">Escaped text, or HTML that has passed the sanitiser.</param>
    public static HtmlBuilder AddWithEmojis(this HtmlBuilder html, string markup, JsonElement status)
    {
        var emojis = status
            .Field("busybird")
            .Items("emojis")
            .ToLookup(emoji => emoji.Text("shortcode"), emoji => WebAddress.Parse(emoji.Text("url")));
        var shown = 0;
        return html.AddTrusted(
            emojis.Count == 0
                ? markup
                : TagOrCode()
                    .Replace(markup, match =>
                        match.Groups["code"].Success
                        && emojis[match.Groups["code"].Value].FirstOrDefault() is { } address
                        && shown++ < MostShown
                            ? new HtmlBuilder()
                                .Add(
                                    $"<img class=\"bb-emoji\" src=\"{address.OriginalString}\" alt=\"{match.Value}\" title=\"{match.Value}\" loading=\"lazy\" referrerpolicy=\"no-referrer\">"
                                )
                                .ToString()
                            : match.Value
                    )
        );
    }

    public static HtmlBuilder AddTextWithEmojis(this HtmlBuilder html, string text, JsonElement status) =>
        html.AddWithEmojis(HtmlBuilder.Escape(text), status);

    // Tags are matched only to be passed over, as a code in an attribute must stay text.
    [GeneratedRegex("""<([^>"]|"[^"]*")*>|:(?<code>[A-Za-z0-9_+-]{2,100}):""", RegexOptions.ExplicitCapture)]
    private static partial Regex TagOrCode();
}
