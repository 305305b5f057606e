using Lucene.Net.Tartarus.Snowball.Ext;

namespace BusyBirdNet.Core.Text;

/// <summary>The forms of one English word, such as "earthquake" and "earthquakes", by the Snowball stemmer.</summary>
public sealed class WordForms
{
    // Shorter words are mostly abbreviations, and their stems would be other abbreviations.
    private const int MinLength = 3;

    private readonly string stem;

    private WordForms(string word)
    {
        stem = Stem(word);

        // A stem's last vowel is not in every form, as "ferri" is not in "ferry", nor "hope" in "hoping".
        var shared = word.AsSpan().CommonPrefixLength(stem.TrimEnd('e', 'i', 'y'));
        Prefix = word[..Math.Max(1, shared)];
    }

    /// <summary>What every form begins with.</summary>
    public string Prefix { get; }

    /// <param name="word">Folded.</param>
    /// <returns>Null for anything but a word of plain letters.</returns>
    public static WordForms? Of(string word) => IsPlainWord(word) ? new WordForms(word) : null;

    /// <param name="word">Folded.</param>
    public bool Includes(ReadOnlySpan<char> word) =>
        word.StartsWith(Prefix) && IsPlainWord(word) && Stem(word.ToString()) == stem;

    private static bool IsPlainWord(ReadOnlySpan<char> word) =>
        word.Length >= MinLength && !word.ContainsAnyExceptInRange('a', 'z');

    private static string Stem(string word)
    {
        var stemmer = new EnglishStemmer();
        stemmer.SetCurrent(word);
        stemmer.Stem();
        return stemmer.Current;
    }
}
