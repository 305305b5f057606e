using System.Globalization;
using System.Text;
using BusyBirdNet.Sources.Sending;

namespace BusyBirdNet.Sources.Twitter;

/// <summary>A tweet's length, which is counted after composing its letters.</summary>
internal static class TweetLength
{
    /// <param name="linkLength">Given for v1.1, which also counts an emoji and a letter of most Asian scripts as two.</param>
    public static int Of(string text, int? linkLength)
    {
        text = text.Normalize(NormalizationForm.FormC);
        if (linkLength is null)
        {
            return TextLength.CodePoints(text);
        }

        var length = 0;
        for (
            var letters = StringInfo.GetTextElementEnumerator(TextLength.WithLinksOf(text, linkLength.Value));
            letters.MoveNext();

        )
        {
            var runes = letters.GetTextElement().EnumerateRunes().ToList();
            length += runes.Exists(rune => rune.Value is 0xFE0F or (>= 0x1F000 and <= 0x1FAFF)) ? 2 : runes.Sum(Weight);
        }

        return length;
    }

    private static int Weight(Rune rune) =>
        rune.Value is <= 0x10FF or (>= 0x2000 and <= 0x200D) or (>= 0x2010 and <= 0x201F) or (>= 0x2032 and <= 0x2037)
            ? 1
            : 2;
}
