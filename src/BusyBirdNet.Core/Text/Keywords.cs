using System.Collections.Frozen;
using System.Text;
using BusyBirdNet.Core.Html;

namespace BusyBirdNet.Core.Text;

/// <summary>Finds the words that say what a text is about.</summary>
public static class Keywords
{
    private const int MaxWordLength = 30;

    // Those of other languages leave out what is also an English word, such as "die" and "son".
    private const string EnglishFunctionWords = """
        about after again all also am an and any are as at be because been before being between both but by can
        could did do does don down each even few for from get got had has have he her here him his how if in into is
        isn it its just ll may me might more most much must my no not now of off on once one only or other our out
        over re rt said says she should so some such than that the their them then there these they this those
        through to too under up ve very via was we were what when where which while who why will with would you your
        """;

    private const string OtherFunctionWords = """
        aber als auch auf aus bei bis das dass dem den der des durch ein eine einem einen einer eines er es fur
        haben im ist mit nach nicht noch nur oder sich sie sind uber um und vom von vor werden wie wird zu zum zur
        au aux avec ce cette dans de du en est et il la le les ne par pas pour que qui se ses sont sur un une
        al como con da del el las lo los mas  na nao para por su sus uma una
        """;

    private static readonly FrozenSet<string> FunctionWords = $"{EnglishFunctionWords} {OtherFunctionWords}"
        .Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries)
        .ToFrozenSet();

    /// <summary>
    /// The words in their order, without addresses, function words and single letters. In a script without spaces, each
    /// pair of neighbouring characters stands for a word.
    /// </summary>
    /// <param name="maxLength">Only this many characters of the text are read.</param>
    public static List<Word> In(string text, int maxLength)
    {
        var beginning = BlankAddresses(text[..Math.Min(text.Length, maxLength)]);
        var keywords = new List<Word>();
        Word? previousCharacter = null;
        foreach (var word in Folding.Words(beginning))
        {
            var isCharacter = IsUnspacedCharacter(word);
            if (isCharacter && previousCharacter is { } previous && previous.End == word.Start)
            {
                keywords.Add(new Word(previous.Folded + word.Folded, previous.Start, word.End));
            }
            else if (!isCharacter && IsKeyword(word.Folded))
            {
                keywords.Add(word);
            }

            previousCharacter = isCharacter ? word : null;
        }

        return keywords;
    }

    private static bool IsUnspacedCharacter(Word word)
    {
        Rune.DecodeFromUtf16(word.Folded, out var first, out _);
        return word.End > word.Start && Folding.IsUnspaced(first.Value);
    }

    private static bool IsKeyword(string word) =>
        word.Length is > 1 and <= MaxWordLength && char.IsLetterOrDigit(word[0]) && !FunctionWords.Contains(word);

    /// <summary>The text with spaces in place of its addresses, so that every word keeps its position.</summary>
    private static string BlankAddresses(string text)
    {
        char[]? blanked = null;
        foreach (var (start, end) in Links.InText(text))
        {
            blanked ??= text.ToCharArray();
            blanked.AsSpan(start..end).Fill(' ');
        }

        return blanked is null ? text : new string(blanked);
    }
}
