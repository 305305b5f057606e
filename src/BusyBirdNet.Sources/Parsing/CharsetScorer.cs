using System.Globalization;

namespace BusyBirdNet.Sources.Parsing;

/// <summary>
/// Scores how much a text looks like writing rather than a wrong decoding. Each character beyond ASCII scores about one
/// for every byte that it took, more if it is common in its script, and below zero where no language would put it.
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
            if (!char.IsAscii(text[i]))
            {
                var before = i > 0 ? text[i - 1] : ' ';
                var after = i + 1 < text.Length ? text[i + 1] : ' ';
                score += ScoreCharacter(before, text[i], after);
            }
        }

        return score;
    }

    private static double ScoreCharacter(char before, char character, char after)
    {
        var inLatinWord = char.IsAsciiLetter(before) || char.IsAsciiLetter(after);
        return character switch
        {
            _ when Punctuation.Contains(character) => 1,
            _ when IsNeverInText(character) => -4,
            _ when IsKanaOrWideForm(character) => 3,
            _ when IsHan(character) => ScoreTwoByteLetter(CommonHan.Contains(character), inLatinWord),
            _ when IsHangul(character) => ScoreTwoByteLetter(CommonHangul.Contains(character), inLatinWord),
            _ when IsHalfWidthKana(character) => 0,
            _ when char.GetUnicodeCategory(character) == UnicodeCategory.NonSpacingMark => 1,
            _ when !char.IsLetter(character) => -0.5,
            _ => ScoreAlphabetLetter(before, character, after, inLatinWord),
        };
    }

    private static double ScoreTwoByteLetter(bool isCommon, bool inLatinWord)
    {
        if (isCommon)
        {
            return 4;
        }

        return inLatinWord ? 0 : 1.5;
    }

    private static double ScoreAlphabetLetter(char before, char letter, char after, bool inLatinWord)
    {
        if (char.IsUpper(letter) && char.IsLower(before))
        {
            return -2;
        }

        // Accented Latin letters seldom come three in a row.
        if (IsLatin(letter))
        {
            return IsNonAsciiText(before) && IsNonAsciiText(after) ? -1 : 1;
        }

        // The letters of other alphabets keep to words of their own, and seldom stand alone.
        if (inLatinWord)
        {
            return -1;
        }

        if (!IsNonAsciiText(before) && !IsNonAsciiText(after))
        {
            return 0.5;
        }

        return IsCyrillic(letter) ? ScoreCyrillic(letter) : 1;
    }

    private static double ScoreCyrillic(char letter)
    {
        var frequencyScore = CommonCyrillic.Contains(char.ToLowerInvariant(letter)) ? 1.5 : 0.5;
        var caseFactor = char.IsUpper(letter) ? 0.6 : 1;
        return frequencyScore * caseFactor;
    }

    private static bool IsNeverInText(char character) =>
        character == '\uFFFD'
        || char.GetUnicodeCategory(character) is UnicodeCategory.Control or UnicodeCategory.PrivateUse;

    private static bool IsKanaOrWideForm(char character) =>
        char.IsBetween(character, '\u3000', '\u30FF') || char.IsBetween(character, '\uFF01', '\uFF5E');

    private static bool IsHalfWidthKana(char character) => char.IsBetween(character, '\uFF61', '\uFF9F');

    private static bool IsHan(char character) => char.IsBetween(character, '\u4E00', '\u9FFF');

    private static bool IsHangul(char character) => char.IsBetween(character, '\uAC00', '\uD7A3');

    private static bool IsCyrillic(char letter) => char.IsBetween(letter, '\u0400', '\u04FF');

    private static bool IsLatin(char letter) => letter < '\u0250';

    private static bool IsNonAsciiText(char character) => !char.IsAscii(character) && !Punctuation.Contains(character);
}
