using System.Globalization;
using System.Text;
using BusyBirdNet.Sources.Sending;

namespace BusyBirdNet.Sources.Twitter;

/// <summary>A tweet's length, which is counted after composing its letters.</summary>
internal static class TweetLength
{
    private const int NarrowWeight = 1;
    private const int WideWeight = 2;
    private const int EmojiVariationSelector = 0xFE0F;

    /// <param name="linkLength">
    /// Given for v1.1, which also counts an emoji and a letter of most Asian scripts as two.
    /// </param>
    public static int Of(string text, int? linkLength)
    {
        text = text.Normalize(NormalizationForm.FormC);
        if (linkLength is null)
        {
            return TextLength.CodePoints(text);
        }

        var length = 0;
        var graphemes = StringInfo.GetTextElementEnumerator(TextLength.WithFixedLengthLinks(text, linkLength.Value));
        while (graphemes.MoveNext())
        {
            var runes = graphemes.GetTextElement().EnumerateRunes().ToList();
            length += runes.Exists(IsEmoji) ? WideWeight : runes.Sum(WeightOf);
        }

        return length;
    }

    private static bool IsEmoji(Rune rune) => rune.Value is EmojiVariationSelector or (>= 0x1F000 and <= 0x1FAFF);

    private static int WeightOf(Rune rune) =>
        rune.Value switch
        {
            <= 0x10FF => NarrowWeight, // The scripts from Latin to Georgian.
            >= 0x2000 and <= 0x200D => NarrowWeight, // Spaces and joiners.
            >= 0x2010 and <= 0x201F => NarrowWeight, // Dashes and quotation marks.
            >= 0x2032 and <= 0x2037 => NarrowWeight, // Primes.
            _ => WideWeight,
        };
}
