using BusyBirdNet.Learning.History;

namespace BusyBirdNet.Learning.Levels;

/// <summary>Turns scores into shifts of level, by how they compare with those of other statuses.</summary>
internal sealed class LevelScale
{
    private const double RaisedShare = 0.09;
    private const double TwiceRaisedShare = 0.02;
    private const double LoweredShare = 0.10;

    // A status keeps its shift within a somewhat larger share, so that it does not come and go at the edge.
    private const double KeepingFactor = 1.25;

    // A rank says nothing unless the score also stands apart from the usual one.
    private const double SlightlyApart = 0.05;
    private const double ClearlyApart = 0.7;

    // Lowering folds a status away, so the model itself has to be against it, by odds of nearly three to one.
    private const double LoweringScore = -1;

    // This many stories of several sources all rise, and so do more if they are within the raised share.
    private const int FewStories = 3;

    // Among stories that are otherwise alike, the cut between raised and not still has to fall somewhere.
    private const double TieBreak = 1e-6;

    /// <summary>A story shares one card, and so has one score: that of its best status.</summary>
    private readonly Dictionary<long, double> scoreByStory;

    private readonly double[] recentScores;
    private readonly double[] unreadScores;
    private readonly double usualScore;
    private readonly double usualPrediction;
    private readonly bool sharedStoriesAreRare;

    /// <param name="recent">A sample of the newest statuses, read or not. It must not be empty.</param>
    public LevelScale(IReadOnlyList<Appraisal> recent, IReadOnlyList<Appraisal> unread)
    {
        scoreByStory = recent
            .Concat(unread)
            .AggregateBy(status => status.Story, double.MinValue, (best, status) => Math.Max(best, status.Score))
            .ToDictionary();
        recentScores = [.. recent.Select(ScoreOf).Order()];
        unreadScores = [.. unread.Select(ScoreOf).Order()];

        var middle = (recent.Count - 1) / 2;
        usualScore = recentScores[middle];
        usualPrediction = recent.Select(status => status.Prediction.Score).Order().ElementAt(middle);

        var shared = recent.Where(status => status.Publishers > 1).ToList();
        sharedStoriesAreRare =
            shared.Count <= recent.Count * RaisedShare
            || shared.DistinctBy(status => status.Story).Count() <= FewStories;
    }

    public static int? ShiftFor(Verdict verdict) =>
        verdict switch
        {
            Verdict.More => +1,
            Verdict.Less => -1,
            Verdict.WronglyRaised or Verdict.WronglyLowered => 0,
            _ => null,
        };

    public int ShiftOf(Appraisal status)
    {
        var byScore = ShiftByScore(status);
        if (ShiftFor(status.Verdict) is { } asked)
        {
            return asked > 0 ? Math.Max(asked, byScore) : asked;
        }

        var isUnwelcome = status.Prediction.Score < Math.Min(0, usualPrediction) - ClearlyApart;
        if (status.AddressesReader)
        {
            return isUnwelcome ? +1 : +2;
        }

        if (status.Publishers > 1 && sharedStoriesAreRare && !isUnwelcome)
        {
            return Math.Max(+1, byScore);
        }

        var isSafeFromLowering = status.Entry.IsKept || status.Entry.IsOpened;
        return isSafeFromLowering ? Math.Max(0, byScore) : byScore;
    }

    /// <summary>The share of the scores, which are in rising order, that are higher.</summary>
    private static double ShareAbove(double[] scores, double score)
    {
        var position = Array.BinarySearch(scores, score);
        var notAbove = position >= 0 ? position + 1 : ~position;
        return (double)(scores.Length - notAbove) / scores.Length;
    }

    private double ScoreOf(Appraisal status) =>
        scoreByStory[status.Story] + (SequenceLottery.Draw(~status.Story) * TieBreak);

    private int ShiftByScore(Appraisal status)
    {
        var present = status.Entry.Ruling?.Learned?.Shift ?? 0;
        static double Widen(double share, bool hasIt) => hasIt ? share * KeepingFactor : share;

        var score = ScoreOf(status);
        var lead = score - usualScore;
        var above = ShareAbove(recentScores, score);
        var predictedLead = status.Prediction.Score - usualPrediction;
        var hasStrongReason = predictedLead > ClearlyApart || (status.Publishers > 2 && lead > SlightlyApart);
        if (above < Widen(TwiceRaisedShare, present > 1) && hasStrongReason)
        {
            return +2;
        }

        var raisedShare = Widen(RaisedShare, present > 0);
        if (above < raisedShare && lead > SlightlyApart)
        {
            return +1;
        }

        // Where the reader likes far more than a tenth, the best of the few unread statuses is still worth raising.
        if (status.Prediction.Score > ClearlyApart && ShareAbove(unreadScores, score) < raisedShare)
        {
            return +1;
        }

        var isAmongLowest = 1 - above <= Widen(LoweredShare, present < 0);
        return isAmongLowest && status.Prediction.Score < LoweringScore && lead < -SlightlyApart ? -1 : 0;
    }
}
