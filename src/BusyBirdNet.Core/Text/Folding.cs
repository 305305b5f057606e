using System.Text;

namespace BusyBirdNet.Core.Text;

/// <summary>A word as it is compared, and where it stands in its text.</summary>
public readonly record struct Word(string Folded, int Start, int End);

/// <summary>
/// Takes case, accents and width out of text, and splits it into words. A change here or in <see cref="WordSplitter"/>
/// needs a new search index version.
/// </summary>
public static class Folding
{
    /// <summary>
    /// Stands for punctuation between two characters of a script without spaces, so that no phrase matches across it.
    /// </summary>
    private const string Break = "、";

    private const int EnormousLength = 500_000;

    public static string Fold(string text)
    {
        if (Ascii.IsValid(text))
        {
            return text.ToLowerInvariant();
        }

        var decomposed = Normalize(LimitGrowth(text), NormalizationForm.FormKD).ToLowerInvariant();
        var folded = new StringBuilder(text.Length);
        foreach (var letter in decomposed)
        {
            if (IsAccent(letter))
            {
                continue;
            }

            if (PlainSpelling(letter) is { } spelling)
            {
                folded.Append(spelling);
            }
            else
            {
                folded.Append(letter);
            }
        }

        return Normalize(folded.ToString(), NormalizationForm.FormC);
    }

    public static List<Word> Words(string text)
    {
        var words = new List<Word>();
        void AddWord(int start, int end)
        {
            var folded = start == end ? Break : Fold(text[start..end]);
            words.Add(new Word(folded, start, end));
        }

        WordSplitter.Split(text, AddWord);
        return words;
    }

    /// <summary>The folded words, each between spaces, so that a phrase is a substring.</summary>
    public static string Spaced(string text)
    {
        text = LimitGrowth(text);
        var spaced = new StringBuilder(" ", text.Length + 2);
        void AppendWord(int start, int end)
        {
            var word = text.AsSpan(start..end);
            if (word.IsEmpty)
            {
                spaced.Append(Break.AsSpan());
            }
            else if (Ascii.IsValid(word))
            {
                // ASCII needs only lower case, which the whole result gets at once.
                spaced.Append(word);
            }
            else
            {
                spaced.Append(Fold(text[start..end]));
            }

            spaced.Append(' ');
        }

        WordSplitter.Split(text, AppendWord);
        return spaced.ToString().ToLowerInvariant();
    }

    /// <summary>Whether the code point is of a script in which spaces do not mark every word.</summary>
    public static bool IsUnspaced(int code) =>
        code switch
        {
            >= 0x0E00 and <= 0x0EFF => true, // Thai and Lao
            >= 0x1000 and <= 0x109F => true, // Myanmar
            >= 0x1780 and <= 0x17FF => true, // Khmer
            >= 0x2E80 and <= 0xA4CF => true, // Chinese, Japanese and Yi
            >= 0xAC00 and <= 0xD7AF => true, // Hangul
            >= 0xF900 and <= 0xFAFF => true, // Compatibility ideographs
            >= 0xFF66 and <= 0xFF9F => true, // Half-width katakana
            >= 0x20000 and <= 0x3FFFF => true, // Rare ideographs
            _ => false,
        };

    // This ligature folds to eighteen letters, so megabytes of it would not fit in memory.
    private static string LimitGrowth(string text) => text.Length > EnormousLength ? text.Replace('\uFDFA', ' ') : text;

    // The marks of Japanese and of Indic scripts make other letters, so they are not listed.
    private static bool IsAccent(char letter) =>
        letter switch
        {
            >= '\u0300' and <= '\u036F' => true, // Latin, Greek and Cyrillic accents
            >= '\u0591' and <= '\u05BD' => true, // Hebrew points
            (>= '\u064B' and <= '\u065F') or '\u0670' or '\u0640' => true, // Arabic points and the tatweel
            '\u00AD' => true, // The soft hyphen
            >= '\uFE00' and <= '\uFE0F' => true, // Variation selectors
            _ => false,
        };

    /// <summary>How to spell a letter that Unicode does not decompose; null for any other.</summary>
    private static string? PlainSpelling(char letter) =>
        letter switch
        {
            'ß' => "ss",
            'æ' => "ae",
            'œ' => "oe",
            'ø' => "o",
            'ł' => "l",
            'đ' => "d",
            'ı' => "i",
            'ς' => "σ",
            _ => null,
        };

    private static string Normalize(string text, NormalizationForm form)
    {
        // string.Normalize throws on half a surrogate pair and on U+FFFE, so both become U+FFFD first.
        var hasSurrogates = text.AsSpan().ContainsAnyInRange('\uD800', '\uDFFF');
        var wellFormed = hasSurrogates ? string.Concat(text.EnumerateRunes()) : text;
        return wellFormed.Replace('\uFFFE', '\uFFFD').Normalize(form);
    }
}
