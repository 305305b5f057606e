using System.Globalization;
using System.Text;

namespace BusyBirdNet.Core.Text;

/// <summary>
/// Finds the words of a text. In scripts without spaces each character is a word, so that a longer word is found as a
/// phrase. An emoji is a word too.
/// </summary>
internal static class WordSplitter
{
    private const int SoftHyphen = 0xAD;
    private const int HalfWidthVoicedMark = 0xFF9E;
    private const int HalfWidthSemiVoicedMark = 0xFF9F;

    private enum CharacterKind
    {
        /// <summary>White space or punctuation.</summary>
        Separator,

        /// <summary>A letter or digit, which forms a word with its neighbours.</summary>
        Letter,

        /// <summary>A character that is a word by itself.</summary>
        Standalone,

        /// <summary>A mark that belongs to the character before it.</summary>
        Mark,
    }

    /// <param name="onWord">
    /// Gets the start and end of each word. An empty word stands for punctuation between two standalone characters.
    /// </param>
    public static void Split(string text, Action<int, int> onWord)
    {
        // Where the previous word ended, if it was a standalone character.
        int? standaloneEnd = null;
        var position = 0;
        while (position < text.Length)
        {
            var start = position;
            var kind = ReadCharacter(text, ref position);
            if (kind is CharacterKind.Separator or CharacterKind.Mark)
            {
                continue;
            }

            position = FindWordEnd(text, position, kind);
            var isOneAsciiLetter = position - start == 1 && char.IsAsciiLetter(text[start]);
            if (isOneAsciiLetter)
            {
                position = SkipPlusesAndSharps(text, position);
            }

            var isStandalone = kind == CharacterKind.Standalone;
            if (isStandalone && standaloneEnd is not null && !text.AsSpan(standaloneEnd.Value..start).IsWhiteSpace())
            {
                onWord(start, start);
            }

            standaloneEnd = isStandalone ? position : null;
            onWord(start, position);
        }
    }

    /// <param name="position">Just after the word's first character, which is of <paramref name="firstKind"/>.</param>
    private static int FindWordEnd(string text, int position, CharacterKind firstKind)
    {
        // Most words are ASCII, and need no more than this loop.
        var takesLetters = firstKind == CharacterKind.Letter;
        while (takesLetters && position < text.Length && char.IsAsciiLetterOrDigit(text[position]))
        {
            position++;
        }

        while (position < text.Length)
        {
            var next = position;
            var kind = ReadCharacter(text, ref next);
            var continuesWord = kind == CharacterKind.Mark || (takesLetters && kind == CharacterKind.Letter);
            if (!continuesWord)
            {
                break;
            }

            position = next;
        }

        return position;
    }

    // C++ and C# are not C. But the sign in "a+b" only separates two words.
    private static int SkipPlusesAndSharps(string text, int position)
    {
        var rest = text.AsSpan(position).TrimStart("+#");
        var letterFollows = !rest.IsEmpty && char.IsLetter(rest[0]);
        return letterFollows ? position : text.Length - rest.Length;
    }

    /// <summary>Moves past one code point, and returns its kind.</summary>
    private static CharacterKind ReadCharacter(string text, ref int position)
    {
        var first = text[position];
        if (char.IsAscii(first))
        {
            position++;
            return char.IsAsciiLetterOrDigit(first) ? CharacterKind.Letter : CharacterKind.Separator;
        }

        Rune.DecodeFromUtf16(text.AsSpan(position), out var rune, out var length);
        position += length;
        return Classify(rune);
    }

    private static CharacterKind Classify(Rune rune)
    {
        var category = Rune.GetUnicodeCategory(rune);
        if (IsMark(category) || rune.Value is HalfWidthVoicedMark or HalfWidthSemiVoicedMark or SoftHyphen)
        {
            return CharacterKind.Mark;
        }

        if (category == UnicodeCategory.OtherSymbol)
        {
            return CharacterKind.Standalone;
        }

        if (!Rune.IsLetterOrDigit(rune))
        {
            return CharacterKind.Separator;
        }

        return Folding.IsUnspaced(rune.Value) ? CharacterKind.Standalone : CharacterKind.Letter;
    }

    private static bool IsMark(UnicodeCategory category) =>
        category
            is UnicodeCategory.NonSpacingMark
                or UnicodeCategory.SpacingCombiningMark
                or UnicodeCategory.EnclosingMark;
}
