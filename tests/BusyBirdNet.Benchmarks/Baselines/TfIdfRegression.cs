using BusyBirdNet.Benchmarks.Readers;

namespace BusyBirdNet.Benchmarks.Baselines;

/// <summary>
/// The textbook method: TF-IDF vectors of unit length, and logistic regression with an L2 penalty of 1 and balanced
/// classes. It shares no code with the server.
/// </summary>
internal static class TfIdfRegression
{
    private const int Steps = 400;
    private const double Momentum = 0.9;

    /// <summary>A score for each unseen paper, in their order.</summary>
    public static List<double> Score(Trial trial)
    {
        var vectors = Vectorize([.. trial.History, .. trial.Unseen], out var featureCount);
        var weights = Fit(vectors[..trial.History.Count], trial.History, featureCount);
        return [.. vectors.Skip(trial.History.Count).Select(vector => Dot(vector, weights))];
    }

    /// <summary>Feature 0 is the bias, and is 1 in every vector.</summary>
    private static List<(int Feature, double Value)[]> Vectorize(List<Paper> papers, out int featureCount)
    {
        var frequencies = papers.SelectMany(paper => paper.Words.Distinct()).CountBy(word => word).ToDictionary();
        var features = frequencies.Keys.Index().ToDictionary(word => word.Item, word => word.Index + 1);
        featureCount = features.Count + 1;

        double Weigh(string word, int count) =>
            (1 + Math.Log(count)) * (1 + Math.Log((1.0 + papers.Count) / (1 + frequencies[word])));

        return papers.ConvertAll(paper =>
        {
            var counts = paper.Words.CountBy(word => word);
            var values = counts
                .Select(word => (Feature: features[word.Key], Value: Weigh(word.Key, word.Value)))
                .ToList();
            var length = Math.Sqrt(values.Sum(part => part.Value * part.Value));
            return values.Select(part => (part.Feature, part.Value / length)).Append((0, 1.0)).ToArray();
        });
    }

    private static double[] Fit(List<(int Feature, double Value)[]> vectors, List<Paper> papers, int featureCount)
    {
        var savedCount = papers.Count(paper => paper.IsSaved);
        var rate = 1 / (1 + (papers.Count / 2.0));
        var weights = new double[featureCount];
        var velocity = new double[featureCount];
        for (var step = 0; step < Steps; step++)
        {
            double[] gradient = [0, .. weights.AsSpan(1)];
            foreach (var (vector, paper) in vectors.Zip(papers))
            {
                var classWeight = papers.Count / (2.0 * (paper.IsSaved ? savedCount : papers.Count - savedCount));
                var error = (1 / (1 + Math.Exp(-Dot(vector, weights)))) - (paper.IsSaved ? 1 : 0);
                Array.ForEach(vector, part => gradient[part.Feature] += classWeight * error * part.Value);
            }

            for (var feature = 0; feature < featureCount; feature++)
            {
                velocity[feature] = (Momentum * velocity[feature]) - (rate * gradient[feature]);
                weights[feature] += velocity[feature];
            }
        }

        return weights;
    }

    private static double Dot((int Feature, double Value)[] vector, double[] weights) =>
        vector.Sum(part => part.Value * weights[part.Feature]);
}
