using System.Globalization;
using System.Text;

namespace BusyBirdNet.Cards;

/// <summary>
/// The small picture of an author or a source, over a coloured initial that shows if there is no picture.
/// </summary>
internal static class Avatars
{
    // The style sheet has this many colours for an initial.
    private const int Hues = 6;

    public static string Render(string name, Uri? picture) => new HtmlBuilder().AddAvatar(name, picture).ToString();

    public static HtmlBuilder AddAvatar(this HtmlBuilder html, string name, Uri? picture)
    {
        var initial = InitialOf(name.Length > 0 ? name : "·");
        var hue = name.Sum(letter => (long)letter) % Hues;
        html.Add($"<span class=\"bb-avatar\" data-initial=\"{initial}\" data-hue=\"{hue}\" aria-hidden=\"true\">");
        if (picture is not null)
        {
            html.Add($"<img src=\"{picture.OriginalString}\" alt=\"\" width=\"36\" height=\"36\"").CloseImage();
        }

        return html.AddTrusted("</span>");
    }

    /// <summary>The name's first letter or digit or, if it has none, its first character.</summary>
    private static string InitialOf(string name)
    {
        var symbols = name.EnumerateRunes().TakeWhile(rune => !Rune.IsLetterOrDigit(rune));
        var symbolsLength = symbols.Sum(rune => rune.Utf16SequenceLength);
        var start = symbolsLength < name.Length ? symbolsLength : 0;
        return StringInfo.GetNextTextElement(name, start).ToUpperInvariant();
    }
}
