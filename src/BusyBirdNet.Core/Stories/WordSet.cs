using System.Numerics;

namespace BusyBirdNet.Core.Stories;

/// <summary>A small set of words, kept as their sorted hashes. The hashes hold only within one process.</summary>
internal readonly struct WordSet
{
    private readonly int[]? hashes;

    /// <summary>One bit for each word, by which most pairs of sets are told apart without comparing them.</summary>
    private readonly ulong bits;

    private WordSet(int[] hashes)
    {
        this.hashes = hashes;
        foreach (var hash in hashes)
        {
            bits |= 1UL << hash;
        }
    }

    public int Count => Hashes.Length;

    private ReadOnlySpan<int> Hashes => hashes;

    public static WordSet Of(IEnumerable<string> words) =>
        new([.. words.Select(word => word.GetHashCode()).Distinct().Order()]);

    /// <summary>False only if the sets are sure to have fewer words in common.</summary>
    public bool MayShare(WordSet other, int words)
    {
        var sharingABit = Count - BitOperations.PopCount(bits);
        return BitOperations.PopCount(bits & other.bits) + sharingABit >= words;
    }

    /// <summary>The Dice coefficient: 0 for no word in common, and 1 for the same words.</summary>
    public double SimilarityTo(WordSet other) => Count == 0 ? 0 : 2.0 * CountShared(other) / (Count + other.Count);

    public int CountShared(WordSet other) => Count - CountMissingFrom(other);

    /// <summary>How many of these words are in neither of the other sets.</summary>
    public int CountMissingFrom(WordSet first, WordSet second = default)
    {
        var missing = 0;
        foreach (var hash in Hashes)
        {
            var isPresent = first.Hashes.BinarySearch(hash) >= 0 || second.Hashes.BinarySearch(hash) >= 0;
            missing += isPresent ? 0 : 1;
        }

        return missing;
    }
}
