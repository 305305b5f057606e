using BusyBirdNet.Learning.History;

namespace BusyBirdNet.Learning.Model;

/// <summary>How well the scores that were given before learning foretold what the reader then did.</summary>
/// <param name="Auc">How often an item of interest was scored above one that was passed over. Chance is 0.5.</param>
internal sealed record RankingQuality(double Auc, int OfInterest, int PassedOver)
{
    public const int MinExamplesOfEachKind = 5;

    private const int LatestExamples = 2_000;

    /// <summary>Null while there are too few examples. What was marked read in bulk is left out, as unseen.</summary>
    public static RankingQuality? Of(IEnumerable<Example> history)
    {
        var latest = history
            .Where(example => example.Predicted is not null)
            .Where(example => !example.IsPassedOver || example.Signals == Signals.Read)
            .OrderByDescending(example => example.Time)
            .Take(LatestExamples)
            .ToLookup(example => example.ShowsInterest, example => example.Predicted!.Value);
        var ofInterest = latest[true].ToList();
        var passedOver = latest[false].ToList();
        if (Math.Min(ofInterest.Count, passedOver.Count) < MinExamplesOfEachKind)
        {
            return null;
        }

        // A pair counts 1 if it is in the right order, and one half if it is tied.
        var auc = ofInterest.Average(score => passedOver.Average(other => (Math.Sign(score - other) + 1) / 2.0));
        return new RankingQuality(auc, ofInterest.Count, passedOver.Count);
    }
}
