using System.Runtime.InteropServices;
using BusyBirdNet.Learning.History;

namespace BusyBirdNet.Learning.Model;

/// <summary>
/// Numbers the features of a set of statuses, and turns terms into vectors: TF-IDF of unit length for the words, and a
/// fixed value for each label. A long word's first letters are a feature too, which joins its forms in any language.
/// </summary>
internal sealed class Vocabulary
{
    private const int PrefixLength = 5;
    private const float SourceValue = 0.6f;
    private const float OtherLabelValue = 0.4f;

    private readonly Dictionary<string, int> features = [];
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> featuresBySpan;

    /// <summary>For each feature, how many of the statuses have it.</summary>
    private readonly List<int> statusCounts = [];

    private readonly int statusCount;

    public Vocabulary(IReadOnlyList<Terms> statuses)
    {
        featuresBySpan = features.GetAlternateLookup<ReadOnlySpan<char>>();
        statusCount = statuses.Count;

        var present = new HashSet<int>();
        foreach (var terms in statuses)
        {
            present.Clear();
            ForEachWordFeature(terms.Words, name => present.Add(FindOrAdd(name)));
            present.UnionWith(terms.SplitLabels().Select(label => FindOrAdd(label)));
            foreach (var feature in present)
            {
                statusCounts[feature]++;
            }
        }
    }

    public int Count => features.Count;

    /// <summary>The features of one word or label that are in the vocabulary.</summary>
    public List<int> FeaturesOf(string term)
    {
        var found = new List<int>();
        void AddIfKnown(ReadOnlySpan<char> name)
        {
            if (featuresBySpan.TryGetValue(name, out var feature))
            {
                found.Add(feature);
            }
        }

        if (Terms.IsLabel(term))
        {
            AddIfKnown(term);
        }
        else
        {
            ForEachWordFeature(term, AddIfKnown);
        }

        return found;
    }

    public SparseVector Vectorize(Terms terms)
    {
        var counts = CountWordFeatures(terms.Words, out var unknownCount);
        var labels = terms.SplitLabels().Where(features.ContainsKey).ToList();
        var vector = new SparseVector(
            new int[counts.Count + labels.Count],
            new float[counts.Count + labels.Count],
            WordCount: counts.Count
        );
        FillWords(vector, counts, unknownCount);
        FillLabels(vector, labels);
        return vector;
    }

    private static void ForEachWordFeature(ReadOnlySpan<char> words, Action<ReadOnlySpan<char>> visit)
    {
        if (words.IsEmpty)
        {
            return;
        }

        foreach (var range in words.Split(Terms.Separator))
        {
            var word = WithoutPluralEnding(words[range]);
            visit(word);
            if (word.Length > PrefixLength)
            {
                visit(word[..PrefixLength]);
            }
        }
    }

    private static ReadOnlySpan<char> WithoutPluralEnding(ReadOnlySpan<char> word) =>
        word.Length > 3 && word.EndsWith('s') && !word.EndsWith("ss") ? word[..^1] : word;

    private int FindOrAdd(ReadOnlySpan<char> name)
    {
        if (!featuresBySpan.TryGetValue(name, out var feature))
        {
            feature = features.Count;
            featuresBySpan[name] = feature;
            statusCounts.Add(0);
        }

        return feature;
    }

    private Dictionary<int, int> CountWordFeatures(string words, out int unknownCount)
    {
        var counts = new Dictionary<int, int>();
        var unknown = 0;
        void CountFeature(ReadOnlySpan<char> name)
        {
            if (featuresBySpan.TryGetValue(name, out var feature))
            {
                CollectionsMarshal.GetValueRefOrAddDefault(counts, feature, out _)++;
            }
            else
            {
                unknown++;
            }
        }

        ForEachWordFeature(words, CountFeature);
        unknownCount = unknown;
        return counts;
    }

    /// <param name="unknownCount">Unknown words still count towards the length, as the rarest of known ones do.</param>
    private void FillWords(SparseVector vector, Dictionary<int, int> counts, int unknownCount)
    {
        var squaredLength = unknownCount * MathF.Pow(InverseFrequency(1), 2);
        var position = 0;
        foreach (var (feature, count) in counts)
        {
            var value = (1 + MathF.Log(count)) * InverseFrequency(statusCounts[feature]);
            vector.Features[position] = feature;
            vector.Values[position] = value;
            squaredLength += value * value;
            position++;
        }

        var length = MathF.Sqrt(squaredLength);
        for (var i = 0; i < vector.WordCount; i++)
        {
            vector.Values[i] /= length;
        }
    }

    private void FillLabels(SparseVector vector, List<string> labels)
    {
        // Six tags say no more than one.
        var tagCount = labels.Count(label => Terms.IsOfKind(label, Terms.Tag));
        var position = vector.WordCount;
        foreach (var label in labels)
        {
            var value = Terms.IsOfKind(label, Terms.Source) ? SourceValue : OtherLabelValue;
            vector.Features[position] = features[label];
            vector.Values[position] = Terms.IsOfKind(label, Terms.Tag) ? value / MathF.Sqrt(tagCount) : value;
            position++;
        }
    }

    private float InverseFrequency(int count) => 1 + MathF.Log((1f + statusCount) / (1f + count));
}
