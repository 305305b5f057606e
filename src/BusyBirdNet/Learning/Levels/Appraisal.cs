using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Learning.History;
using BusyBirdNet.Learning.Model;

namespace BusyBirdNet.Learning.Levels;

/// <summary>All that is known of how much a status will matter to the reader. Scores are log odds.</summary>
/// <param name="Prediction">The model's, as if it had not learned from this very status.</param>
internal sealed record Appraisal(StatusEntry Entry, Prediction Prediction, bool AddressesReader)
{
    private const double QuietBonus = 1;
    private const double BonusPerDoubling = 0.8;
    private const int MaxPublishersCounted = 4;
    private const double AddressedBonus = 3;

    /// <summary>See <see cref="PostingRates.QuietnessOf"/>.</summary>
    public double Quietness { get; init; }

    public double PostsPerDay { get; init; }

    /// <summary>The lowest sequence number in its story, which stands for that.</summary>
    public long Story { get; init; }

    /// <summary>How many carry its story.</summary>
    public int Publishers { get; init; }

    public Verdict Verdict { get; init; }

    public double QuietPart => Quietness * QuietBonus;

    public double Score
    {
        get
        {
            var storyPart = Math.Log2(Math.Min(Publishers, MaxPublishersCounted)) * BonusPerDoubling;
            return Prediction.Score + QuietPart + storyPart + (AddressesReader ? AddressedBonus : 0);
        }
    }
}
