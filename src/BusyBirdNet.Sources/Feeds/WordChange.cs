using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Feeds;

/// <summary>How the words of a text differ between two versions. A mended typing error is no difference.</summary>
/// <param name="Kept">How many words both versions have.</param>
/// <param name="DropsNumber">A number of the old version is not in the new one.</param>
internal readonly record struct WordChange(int Kept, int Removed, int Added, bool DropsNumber)
{
    // In a shorter text one word can reverse the meaning, as in "the road is shut".
    private const int MinWordsToReword = 40;
    private const int MaxTypos = 20;
    private const int MinTypoLength = 4;

    public int OldCount => Kept + Removed;

    public bool IsNone => Removed == 0 && Added == 0;

    /// <summary>The share of the shorter version's words that the other has too.</summary>
    public double Overlap => IsNone ? 1 : Kept / (double)Math.Max(1, Kept + Math.Min(Removed, Added));

    /// <summary>The text still says what it said, perhaps with an addition.</summary>
    public bool IsSlight =>
        OldCount < MinWordsToReword
            ? Removed == 0 && Added * 4 <= Kept
            : !DropsNumber && Removed * 6 <= Kept && Added <= Kept;

    public static WordChange Between(string before, string after)
    {
        var unmatched = WordsOf(before).CountBy(word => word).ToDictionary();
        var added = new List<string>();
        var kept = 0;
        foreach (var word in WordsOf(after))
        {
            if (unmatched.GetValueOrDefault(word) > 0)
            {
                unmatched[word]--;
                kept++;
            }
            else
            {
                added.Add(word);
            }
        }

        var removed = unmatched.SelectMany(word => Enumerable.Repeat(word.Key, word.Value)).ToList();
        kept += RemoveTypos(removed, added);
        return new WordChange(kept, removed.Count, added.Count, removed.Exists(word => word.Any(char.IsDigit)));
    }

    private static string[] WordsOf(string text) =>
        Folding.Spaced(text).Split(' ', StringSplitOptions.RemoveEmptyEntries);

    /// <summary>Takes each misspelt word and its correction out of the lists, and returns their number.</summary>
    private static int RemoveTypos(List<string> removed, List<string> added)
    {
        if (removed.Count > MaxTypos)
        {
            return 0;
        }

        return removed.RemoveAll(word =>
            added.Find(other => IsTypo(word, other)) is { } mended && added.Remove(mended)
        );
    }

    /// <summary>Whether the words differ in one letter, or in the order of two.</summary>
    private static bool IsTypo(string word, string other)
    {
        if (Math.Max(word.Length, other.Length) < MinTypoLength || word.Any(char.IsDigit))
        {
            return false;
        }

        var prefixLength = word.AsSpan().CommonPrefixLength(other);
        var left = word.AsSpan(prefixLength);
        var right = other.AsSpan(prefixLength);
        while (!left.IsEmpty && !right.IsEmpty && left[^1] == right[^1])
        {
            left = left[..^1];
            right = right[..^1];
        }

        var isSwap = left.Length == 2 && right.Length == 2 && left[0] == right[1] && left[1] == right[0];
        return isSwap || (left.Length <= 1 && right.Length <= 1);
    }
}
