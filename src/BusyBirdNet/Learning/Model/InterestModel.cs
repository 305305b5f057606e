using BusyBirdNet.Learning.History;

namespace BusyBirdNet.Learning.Model;

/// <summary>A word or a label, and what it adds to a score.</summary>
internal readonly record struct TermWeight(string Term, float Weight);

/// <param name="Score">The log odds that the reader will care, if caring and not were equally common.</param>
/// <param name="Familiarity">From 0 to 1: how much of the status the history has met.</param>
internal readonly record struct Prediction(float Score, float Familiarity);

/// <summary>What has been learned of the reader's interests. It never changes; a new one is trained instead.</summary>
internal sealed class InterestModel
{
    // These were chosen on the benchmark's readers. A star's weight is against the penalty on large weights.
    private const float StarWeight = 5;
    private const float MaxSpreading = 3;
    private const float StarsThatHalveSpreading = 50;

    // Statuses that nobody has judged hold the scores near zero while the history has only one kind of example.
    private const float BackgroundShare = 0.2f;

    // A feature is half familiar once this many examples have had it.
    private const float ExamplesToKnow = 3;

    private readonly IReadOnlySet<string> struck;
    private readonly Vocabulary vocabulary;
    private readonly float[] weights;
    private readonly float bias;
    private readonly int[] exampleCounts;

    /// <summary>For each example, by sequence number, how much of its own score it taught.</summary>
    private readonly Dictionary<long, float> ownParts = [];

    /// <param name="examples">At least one.</param>
    /// <param name="background">Statuses that are not among the examples, for which words are rare and related.</param>
    /// <param name="struck">The terms that have no part in it.</param>
    public InterestModel(
        IReadOnlyList<WeightedExample> examples,
        IEnumerable<Terms> background,
        IReadOnlySet<string> struck
    )
    {
        this.struck = struck;
        var allTerms = examples.Select(weighted => weighted.Example.Terms).Concat(background);
        var statuses = allTerms.Select(terms => terms.Without(struck)).ToList();
        vocabulary = new Vocabulary(statuses);
        var vectors = statuses.ConvertAll(vocabulary.Vectorize);

        var stars = (float)examples.Where(weighted => weighted.Example.ShowsInterest).Sum(weighted => weighted.Weight);
        var fit = new LogisticRegression(ToRows(examples, vectors, stars), vocabulary.Count);
        WordSpreading.Apply(
            fit.Weights,
            vectors,
            fit.RowFactors,
            MaxSpreading / (1 + (stars / StarsThatHalveSpreading))
        );
        weights = fit.Weights;
        bias = fit.Bias;

        exampleCounts = new int[vocabulary.Count];
        for (var i = 0; i < examples.Count; i++)
        {
            ownParts[examples[i].Example.Sequence] = vectors[i].WordCount > 0 ? fit.RowFactors[i] : 0;
            Array.ForEach(vectors[i].Features, feature => exampleCounts[feature]++);
        }
    }

    public int ExampleCount => ownParts.Count;

    public Prediction Predict(Terms terms)
    {
        var vector = Vectorize(terms);
        return new Prediction(vector.Dot(weights) + bias, FamiliarityOf(vector));
    }

    /// <summary>
    /// About what to take from a status's score to get the score that it would have if it were no example.
    /// </summary>
    public float OwnPartOf(long sequence) => ownParts.GetValueOrDefault(sequence);

    /// <summary>What each of the status's labels and words adds to its score.</summary>
    public List<TermWeight> Explain(Terms terms)
    {
        terms = terms.Without(struck);
        var vector = vocabulary.Vectorize(terms);
        var values = vector.Features.Zip(vector.Values).ToDictionary();

        // A feature is credited to the first term that has it, so that "tide" and "tides" are one reason.
        float TakePart(int feature) => values.Remove(feature, out var value) ? value * weights[feature] : 0;

        var named = terms.SplitLabels().Concat(terms.SplitWords());
        return [.. named.Select(term => new TermWeight(term, vocabulary.FeaturesOf(term).Sum(TakePart)))];
    }

    public float WeightOf(string term) => vocabulary.FeaturesOf(term).Sum(feature => weights[feature]);

    /// <summary>Whether the word or label is in any example. Otherwise its weight was only spread to it.</summary>
    public bool HasMet(string term) => vocabulary.FeaturesOf(term).Exists(feature => exampleCounts[feature] > 0);

    /// <summary>
    /// What was passed over is scaled to weigh, in all, no more than what showed interest. One such example never
    /// counts for more than a fifth of a star.
    /// </summary>
    private static List<TrainingRow> ToRows(
        IReadOnlyList<WeightedExample> examples,
        List<SparseVector> vectors,
        float stars
    )
    {
        var interestWeight = StarWeight * Math.Max(stars, 1);
        var passedWeight = examples.Where(weighted => weighted.Example.IsPassedOver).Sum(weighted => weighted.Weight);
        var passedScale = interestWeight / Math.Max(passedWeight, interestWeight);

        var rows = new List<TrainingRow>();
        foreach (var (example, weight) in examples)
        {
            var scale = example.IsPassedOver ? passedScale : StarWeight;
            rows.Add(new TrainingRow(vectors[rows.Count], example.ShowsInterest ? 1 : 0, (float)(weight * scale)));
        }

        var background = vectors[examples.Count..];
        var backgroundWeight = BackgroundShare * MathF.Min(1, interestWeight / Math.Max(background.Count, 1));
        rows.AddRange(background.Select(vector => new TrainingRow(vector, Target: 0.5f, backgroundWeight)));
        return rows;
    }

    private SparseVector Vectorize(Terms terms) => vocabulary.Vectorize(terms.Without(struck));

    private float FamiliarityOf(SparseVector vector)
    {
        var known = 0f;
        for (var i = 0; i < vector.Features.Length; i++)
        {
            var count = exampleCounts[vector.Features[i]];
            known += vector.Values[i] * vector.Values[i] * count / (count + ExamplesToKnow);
        }

        return known / MathF.Max(1, vector.SquaredLength);
    }
}
