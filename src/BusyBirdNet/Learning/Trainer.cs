using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Learning.History;
using BusyBirdNet.Learning.Levels;
using BusyBirdNet.Learning.Model;

namespace BusyBirdNet.Learning;

/// <summary>Trains models from the history, and knows when the last one has gone stale.</summary>
internal sealed class Trainer(
    IStatusStore store,
    TimelineCatalog timelines,
    ReadingHistory history,
    LearningChoicesStore choices
)
{
    private const int MaxBackground = 1_000;

    // Arrivals change which words are rare and related, but only many of them are worth a new model.
    private const int MinArrivalsToRetrain = 10;
    private const double ArrivalShareToRetrain = 0.05;

    private Inputs? trainedOn;
    private long staleFromSequence;

    public bool IsStale => trainedOn != CurrentInputs() || store.LastSequence >= staleFromSequence;

    /// <summary>The examples of the timelines that learn.</summary>
    public List<WeightedExample> Examples() =>
        history.Weigh().FindAll(weighted => timelines.Find(weighted.Example.TimelineId)?.Settings.Learn == true);

    /// <summary>Null if there is nothing to learn from.</summary>
    public InterestModel? Train(StatusPool pool)
    {
        trainedOn = CurrentInputs();
        var examples = Examples();
        if (examples.Count == 0)
        {
            staleFromSequence = long.MaxValue;
            return null;
        }

        var arrivals = Math.Max(MinArrivalsToRetrain, (int)(pool.All.Count * ArrivalShareToRetrain));
        staleFromSequence = store.LastSequence + arrivals;

        // The order is fixed, so that the same history gives the same model after a restart.
        examples.Sort((a, b) => a.Example.Sequence.CompareTo(b.Example.Sequence));
        return new InterestModel(examples, ReadBackground(pool), trainedOn.Struck.ToHashSet());
    }

    private Inputs CurrentInputs() =>
        new(history.Version, choices.Current.Struck, string.Join(' ', timelines.Learning().Select(each => each.Id)));

    private IEnumerable<Terms> ReadBackground(StatusPool pool)
    {
        var unjudged = pool.Unread.Where(entry => history.Find(entry.Sequence) is null);
        var sample = unjudged.OrderBy(entry => SequenceLottery.Draw(entry.Sequence)).Take(MaxBackground);
        foreach (var status in sample.Select(store.Load).OfType<Status>())
        {
            using var json = status.ParseToRead();
            yield return Terms.Of(json.RootElement);
        }
    }

    /// <param name="Struck">Compared by reference, as a change makes a new list.</param>
    private sealed record Inputs(long HistoryVersion, IReadOnlyList<string> Struck, string TimelineIds);
}
