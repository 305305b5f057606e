using System.Text.Json;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Cards;

/// <summary>Shows a status's custom emoji in place of their <c>:shortcodes:</c>.</summary>
internal static partial class CardEmojis
{
    private const int MaxShown = 200;
    private const string TagPattern = """<([^>"]|"[^"]*")*>""";
    private const string ShortcodePattern = ":(?<code>[A-Za-z0-9_+-]{2,100}):";

    /// <param name="markup">Escaped text, or HTML that has passed the sanitiser.</param>
    public static HtmlBuilder AddTrustedWithEmojis(this HtmlBuilder html, string markup, JsonElement status)
    {
        var emojis = status.Field("busybird").Items("emojis");
        var addresses = emojis.ToLookup(emoji => emoji.Text("shortcode"), emoji => WebAddress.Parse(emoji.Text("url")));
        return html.AddTrusted(addresses.Count == 0 ? markup : ReplaceShortcodes(markup, addresses));
    }

    public static HtmlBuilder AddTextWithEmojis(this HtmlBuilder html, string text, JsonElement status) =>
        html.AddTrustedWithEmojis(new HtmlBuilder().Add($"{text}").ToString(), status);

    private static string ReplaceShortcodes(string markup, ILookup<string?, Uri?> addressesByCode)
    {
        var shownCount = 0;
        string Replace(Match match)
        {
            var code = match.Groups["code"];
            var address = code.Success ? addressesByCode[code.Value].FirstOrDefault() : null;
            if (address is null || shownCount == MaxShown)
            {
                return match.Value;
            }

            shownCount++;
            return RenderEmoji(address, shortcode: match.Value);
        }

        return TagOrShortcode().Replace(markup, Replace);
    }

    private static string RenderEmoji(Uri address, string shortcode) =>
        new HtmlBuilder()
            .Add($"<img class=\"bb-emoji\" src=\"{address.OriginalString}\" alt=\"{shortcode}\" title=\"{shortcode}\"")
            .CloseImage()
            .ToString();

    // Tags are matched only to be skipped, as a shortcode in an attribute must stay text.
    [GeneratedRegex($"{TagPattern}|{ShortcodePattern}", RegexOptions.ExplicitCapture)]
    private static partial Regex TagOrShortcode();
}
