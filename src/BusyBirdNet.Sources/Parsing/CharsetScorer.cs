using System.Globalization;

namespace BusyBirdNet.Sources.Parsing;

/// <summary>
/// How much a text looks like writing rather than a wrong decoding. Each character beyond ASCII scores about one for
/// every byte that it took, more if it is common in its script, and less than nothing where no language would put it.
/// </summary>
internal static class CharsetScorer
{
    private const string Punctuation = "\u00A0\u00AD‘’‚“”„–—…«»•·€£°©®™§¡¿×№";
    private const string CommonCyrillic = "оеаинтсрвл";
    private const string CommonHan =
        "的一是不了在人有我他这這个個中大来來上国國到说說们們为為和你地出道也时時年日本新文会會发發生";
    private const string CommonHangul = "이다는의에을를하가고한지서로기사은도스니자리대시어수인";

    public static double Score(string text)
    {
        var score = 0.0;
        for (var i = 0; i < text.Length; i++)
        {
            score += char.IsAscii(text[i])
                ? 0
                : Score(i > 0 ? text[i - 1] : ' ', text[i], i + 1 < text.Length ? text[i + 1] : ' ');
        }

        return score;
    }

    private static double Score(char before, char letter, char after)
    {
        var inLatinWord = char.IsAsciiLetter(before) || char.IsAsciiLetter(after);
        return letter switch
        {
            _ when Punctuation.Contains(letter) => 1,
            _ when letter == '\uFFFD'
                    || char.GetUnicodeCategory(letter) is UnicodeCategory.Control or UnicodeCategory.PrivateUse => -4,
            (>= '\u3000' and <= '\u30FF') or (>= '\uFF01' and <= '\uFF5E') => 3,
            >= '\u4E00' and <= '\u9FFF' => CommonHan.Contains(letter) ? 4
            : inLatinWord ? 0
            : 1.5,
            >= '\uAC00' and <= '\uD7A3' => CommonHangul.Contains(letter) ? 4
            : inLatinWord ? 0
            : 1.5,
            >= '\uFF61' and <= '\uFF9F' => 0,
            _ when char.GetUnicodeCategory(letter) == UnicodeCategory.NonSpacingMark => 1,
            _ when !char.IsLetter(letter) => -0.5,
            _ when char.IsUpper(letter) && char.IsLower(before) => -2,
            < '\u0250' => IsForeign(before) && IsForeign(after) ? -1 : 1,
            _ when inLatinWord => -1,
            _ when !IsForeign(before) && !IsForeign(after) => 0.5,
            >= '\u0400' and <= '\u04FF' => (CommonCyrillic.Contains(char.ToLowerInvariant(letter)) ? 1.5 : 0.5)
                * (char.IsUpper(letter) ? 0.6 : 1),
            _ => 1,
        };
    }

    private static bool IsForeign(char letter) => !char.IsAscii(letter) && !Punctuation.Contains(letter);
}
