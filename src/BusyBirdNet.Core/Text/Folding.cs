using System.Globalization;
using System.Text;

namespace BusyBirdNet.Core.Text;

/// <summary>A word as it is compared, and where it stands in its text.</summary>
public readonly record struct Word(string Folded, int Start, int End);

/// <summary>Takes case, accents and width out of text, and cuts it into words. A change here needs a new search index version.</summary>
public static class Folding
{
    /// <summary>Stands for punctuation between two characters of a script without spaces, so that no word matches across it.</summary>
    private const string Break = "、";

    public static string Fold(string text)
    {
        if (Ascii.IsValid(text))
        {
            return text.ToLowerInvariant();
        }

        var folded = new StringBuilder(text.Length);
        foreach (
            var letter in Normal(text, NormalizationForm.FormKD).ToLowerInvariant().Where(letter => !IsAccent(letter))
        )
        {
            _ = letter switch
            {
                'ß' => folded.Append("ss"),
                'æ' => folded.Append("ae"),
                'œ' => folded.Append("oe"),
                _ => folded.Append(
                    letter switch
                    {
                        'ø' => 'o',
                        'ł' => 'l',
                        'đ' => 'd',
                        'ı' => 'i',
                        'ς' => 'σ',
                        _ => letter,
                    }
                ),
            };
        }

        return Normal(folded.ToString(), NormalizationForm.FormC);
    }

    public static List<Word> Words(string text)
    {
        var words = new List<Word>();
        Cut(text, (start, end) => words.Add(new Word(start == end ? Break : Fold(text[start..end]), start, end)));
        return words;
    }

    /// <summary>The folded words, each between spaces, so that a phrase is a substring.</summary>
    public static string Spaced(string text)
    {
        var spaced = new StringBuilder(" ", text.Length + 2);
        Cut(text, (start, end) => (
                start == end ? spaced.Append(Break.AsSpan())
                : Ascii.IsValid(text.AsSpan(start..end)) ? spaced.Append(text.AsSpan(start..end))
                : spaced.Append(Fold(text[start..end]))
            ).Append(' '));
        return spaced.ToString().ToLowerInvariant();
    }

    public static bool IsUnspaced(int code) =>
        code
            is (>= 0x0E00 and <= 0x0EFF)
                or (>= 0x1000 and <= 0x109F)
                or (>= 0x1780 and <= 0x17FF)
                or (>= 0x2E80 and <= 0xA4CF)
                or (>= 0xAC00 and <= 0xD7AF)
                or (>= 0xF900 and <= 0xFAFF)
                or (>= 0xFF66 and <= 0xFF9F)
                or (>= 0x20000 and <= 0x3FFFF);

    /// <summary>In scripts without spaces each character is a word, so that a longer word is found as a phrase. So is an emoji.</summary>
    /// <param name="found">Given each word's bounds; equal ones are a <see cref="Break"/>.</param>
    private static void Cut(string text, Action<int, int> found)
    {
        var (at, afterSingle) = (0, -1);
        while (at < text.Length)
        {
            var start = at;
            var kind = KindAt(text, ref at);
            if (kind is Kind.Other or Kind.Mark)
            {
                continue;
            }

            while (kind == Kind.Letter && at < text.Length && char.IsAsciiLetterOrDigit(text[at]))
            {
                at++;
            }

            for (
                var next = at;
                next < text.Length
                    && KindAt(text, ref next) is var more
                    && (more == Kind.Mark || (more, kind) == (Kind.Letter, Kind.Letter));

            )
            {
                at = next;
            }

            // C++ and C# are not C.
            if (
                at - start == 1
                && char.IsAsciiLetter(text[start])
                && text.AsSpan(at).TrimStart("+#") is var rest
                && (rest.IsEmpty || !char.IsLetter(rest[0]))
            )
            {
                at = text.Length - rest.Length;
            }

            if (kind == Kind.Single && afterSingle >= 0 && !text.AsSpan(afterSingle..start).IsWhiteSpace())
            {
                found(start, start);
            }

            afterSingle = kind == Kind.Single ? at : -1;
            found(start, at);
        }
    }

    private static Kind KindAt(string text, ref int at)
    {
        if (char.IsAscii(text[at]))
        {
            return char.IsAsciiLetterOrDigit(text[at++]) ? Kind.Letter : Kind.Other;
        }

        Rune.DecodeFromUtf16(text.AsSpan(at), out var rune, out var length);
        at += length;
        return Rune.GetUnicodeCategory(rune) switch
        {
            UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark or UnicodeCategory.EnclosingMark =>
                Kind.Mark,
            _ when rune.Value is 0xFF9E or 0xFF9F or 0xAD => Kind.Mark,
            UnicodeCategory.OtherSymbol => Kind.Single,
            _ when Rune.IsLetterOrDigit(rune) => IsUnspaced(rune.Value) ? Kind.Single : Kind.Letter,
            _ => Kind.Other,
        };
    }

    // Latin, Greek and Cyrillic accents, Hebrew and Arabic points, soft hyphens and variation selectors. The marks of
    // Japanese and of Indic scripts make other letters, and stay.
    private static bool IsAccent(char letter) =>
        letter
            is (>= '\u0300' and <= '\u036F')
                or (>= '\u0591' and <= '\u05BD')
                or (>= '\u064B' and <= '\u065F')
                or '\u0670'
                or '\u0640'
                or '\u00AD'
                or (>= '\uFE00' and <= '\uFE0F');

    // Normalising throws on half a surrogate pair and on U+FFFE.
    private static string Normal(string text, NormalizationForm form) =>
        (text.AsSpan().ContainsAnyInRange('\uD800', '\uDFFF') ? string.Concat(text.EnumerateRunes()) : text)
            .Replace('\uFFFE', '\uFFFD')
            .Normalize(form);

    private enum Kind
    {
        Other,
        Letter,
        Single,
        Mark,
    }
}
