namespace BusyBirdNet.Learning.Model;

/// <summary>
/// Spreads the weights of words to the words that occur with them, in unread statuses too. So ten stars on "tides" say
/// something of "estuary". Each round gives a word the mean score of the statuses that have it, on top of its own
/// weight.
/// </summary>
internal static class WordSpreading
{
    private const int Rounds = 3;

    /// <summary>Changes the words' weights, and leaves their scores as widely scattered as they were.</summary>
    /// <param name="rowFactors">
    /// Each row's own part in its score, which is left out of what is spread. These are scaled with the weights.
    /// </param>
    /// <param name="strength">How much the spread weights count beside the fitted ones.</param>
    public static void Apply(float[] weights, IReadOnlyList<SparseVector> rows, float[] rowFactors, float strength)
    {
        float[] fitted = [.. weights];
        var fittedScatter = Scatter(Scores(fitted, rows, rowFactors));
        var presence = SumWords(rows, _ => 1, weights.Length);
        var words = Enumerable.Range(0, weights.Length).Where(feature => presence[feature] > 0).ToList();

        for (var round = 0; round < Rounds; round++)
        {
            var means = MeanScoreOfEachWord(Scores(weights, rows, rowFactors), rows, presence);
            var factor = strength * Ratio(fittedScatter, Scatter(Scores(means, rows)));
            words.ForEach(word => weights[word] = fitted[word] + (factor * means[word]));
        }

        var shrink = MathF.Min(1, Ratio(fittedScatter, Scatter(Scores(weights, rows, rowFactors))));
        words.ForEach(word => weights[word] *= shrink);
        for (var row = 0; row < rowFactors.Length; row++)
        {
            rowFactors[row] *= shrink;
        }
    }

    private static float[] MeanScoreOfEachWord(float[] scores, IReadOnlyList<SparseVector> rows, float[] presence)
    {
        var overall = scores.Average();
        var means = SumWords(rows, row => scores[row] - overall, presence.Length);
        for (var feature = 0; feature < means.Length; feature++)
        {
            // The one that is added keeps a word of a single status from taking all of its score.
            means[feature] /= presence[feature] + 1;
        }

        return means;
    }

    private static float[] SumWords(IReadOnlyList<SparseVector> rows, Func<int, float> factorOf, int featureCount)
    {
        var sums = new float[featureCount];
        for (var row = 0; row < rows.Count; row++)
        {
            rows[row].AddWordsTo(sums, factorOf(row));
        }

        return sums;
    }

    private static float[] Scores(float[] weights, IReadOnlyList<SparseVector> rows, float[]? leftOut = null)
    {
        float ScoreOf(SparseVector row, int index) =>
            row.WordCount == 0 ? 0 : row.DotWords(weights) - (leftOut?[index] ?? 0);

        return [.. rows.Select(ScoreOf)];
    }

    /// <summary>The standard deviation.</summary>
    private static float Scatter(float[] scores)
    {
        var mean = scores.Average();
        return MathF.Sqrt(scores.Average(score => (score - mean) * (score - mean)));
    }

    /// <summary>1 where the scores do not differ, and so there is nothing to scale.</summary>
    private static float Ratio(float wanted, float present) => present > 1e-6f ? wanted / present : 1;
}
