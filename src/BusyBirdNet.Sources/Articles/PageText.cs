using System.Buffers;
using System.Text.RegularExpressions;

namespace BusyBirdNet.Sources.Articles;

/// <summary>Measures a page's texts in a way that holds for any script.</summary>
internal static partial class PageText
{
    // One Chinese, Japanese or Korean character says about as much as three letters.
    private const int LettersPerIdeograph = 3;
    private const string ClosingMarks = "\"'”“’«»)]」』）";

    private static readonly SearchValues<char> SentenceEnds = SearchValues.Create(".!?:;。！？：؟।۔");

    /// <summary>The number of letters, without spaces.</summary>
    public static int LengthOf(string text)
    {
        var length = 0;
        foreach (var character in text)
        {
            if (!char.IsWhiteSpace(character))
            {
                length += character is >= '\u3040' and <= '\uD7AF' ? LettersPerIdeograph : 1;
            }
        }

        return length;
    }

    public static string Collapse(string text) => Spaces().Replace(text, " ").Trim();

    /// <summary>An ellipsis does not count, as teasers end in one.</summary>
    public static bool EndsSentence(string text)
    {
        var bare = text.AsSpan().TrimEnd(ClosingMarks);
        return bare is [.., var last] && SentenceEnds.Contains(last) && !bare.EndsWith("...");
    }

    /// <summary>Authors spell an address out, and menus do not.</summary>
    public static bool IsAddress(string text)
    {
        var start = text.AsSpan().TrimStart();
        return start.StartsWith("http") || start.StartsWith("www.");
    }

    /// <summary>The letters and digits in one case, for comparing texts.</summary>
    public static string Letters(string text) => string.Concat(text.Where(char.IsLetterOrDigit)).ToUpperInvariant();

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();
}
