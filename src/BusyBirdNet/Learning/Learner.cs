using System.Diagnostics;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Stories;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Learning.History;
using BusyBirdNet.Learning.Levels;
using BusyBirdNet.Learning.Model;

namespace BusyBirdNet.Learning;

/// <summary>
/// Runs the rounds of learning, one at a time: it records what the reader did, trains a model, and sets levels. A round
/// with nothing new does nothing, and all but the history is worked out again after a start.
/// </summary>
internal sealed class Learner(
    IStatusStore store,
    StoryGroups stories,
    SameNews sameNews,
    ReadingHistory history,
    HistoryRecorder recorder,
    Trainer trainer,
    Leveller leveller,
    LearningTimelines learningTimelines,
    ReaderLookup readerLookup,
    TimeProvider clock
) : IDisposable
{
    /// <summary>
    /// After work that took some time, learning rests this many times as long before it does that again.
    /// </summary>
    public const int RestFactor = 20;

    private readonly SemaphoreSlim turn = new(1);
    private volatile Appraiser? appraiser;
    private volatile IReadOnlyDictionary<long, float> interest = new Dictionary<long, float>();
    private long levelledUpTo;
    private long nextTrainingTimestamp;
    private int rewordRequests;

    /// <summary>Null while there is no history.</summary>
    public InterestModel? Model => appraiser?.Model;

    /// <summary>From 0 to 1 for the statuses that were unread in the last round, by sequence number.</summary>
    public IReadOnlyDictionary<long, float> Interest => interest;

    /// <summary>Learns from all that has been done so far, and sets the levels of all that has arrived.</summary>
    public Task CatchUpAsync(CancellationToken cancellation) =>
        turn.InTurnAsync(() => RunRoundAsync(mayPutOffTraining: false, cancellation), cancellation);

    /// <summary>The same, but it keeps the present model if that was trained too recently.</summary>
    /// <returns>How long until a training that was put off is due, or null if none was.</returns>
    public Task<TimeSpan?> KeepUpAsync(CancellationToken cancellation) =>
        turn.InTurnAsync(() => RunRoundAsync(mayPutOffTraining: true, cancellation), cancellation);

    /// <summary>Makes the next round train at once, and give new reasons even where a level stays.</summary>
    public void Reconsider() => Interlocked.Increment(ref rewordRequests);

    /// <summary>The interest of each unacked status of a timeline, whether or not that learns.</summary>
    public async Task<List<(StatusEntry Entry, float Interest)>> RateUnreadAsync(
        Timeline timeline,
        CancellationToken cancellation
    )
    {
        var unread = store.List(new StatusQuery(timeline.Id) { AckState = AckState.Unacked }, int.MaxValue);
        await CatchUpAsync(cancellation);

        var known = interest;
        var others = unread.Where(entry => !known.ContainsKey(entry.Sequence)).ToList();
        var separate = new Appraiser(store, stories, history, Model, await readerLookup.IdentifyAsync());
        var rates = new PostingRates(others.Count > 0 ? unread : [], clock.GetUtcNow());
        var ofOthers = InterestOf(separate.Appraise(others, rates, [timeline.Id], cancellation), separate.Model);

        float Find(long sequence) => known.TryGetValue(sequence, out var value) ? value : ofOthers[sequence];
        return [.. unread.Select(entry => (entry, Find(entry.Sequence)))];
    }

    public void Dispose() => turn.Dispose();

    private static Dictionary<long, float> InterestOf(IEnumerable<Appraisal> appraisals, InterestModel? model)
    {
        float Interest(Appraisal status)
        {
            var ownPart = model?.OwnPartOf(status.Entry.Sequence) ?? 0;
            return LogisticRegression.Probability((float)status.Score + ownPart);
        }

        return appraisals.ToDictionary(status => status.Entry.Sequence, Interest);
    }

    private async Task<TimeSpan?> RunRoundAsync(bool mayPutOffTraining, CancellationToken cancellation)
    {
        var hadOtherTimelines = await learningTimelines.UpdateAsync();
        var timelineIds = learningTimelines.Ids;
        if (timelineIds.Count == 0)
        {
            UseAppraiser(null);
            interest = new Dictionary<long, float>();
            return null;
        }

        var rewordings = Volatile.Read(ref rewordRequests);
        var lastSequence = store.LastSequence;
        sameNews.CatchUp(cancellation);
        recorder.Record();
        await history.SaveAsync();

        var identity = await readerLookup.IdentifyAsync();
        var mustTrain = appraiser is null || hadOtherTimelines || rewordings > 0;
        var untilTraining = Stopwatch.GetElapsedTime(Stopwatch.GetTimestamp(), nextTrainingTimestamp);
        var putsOffTraining = !mustTrain && trainer.IsStale && mayPutOffTraining && untilTraining > TimeSpan.Zero;
        var trains = mustTrain || (trainer.IsStale && !putsOffTraining);
        var hasArrivals = store.Arrived(new StatusQuery(timelineIds), levelledUpTo, count: 1).Count > 0;
        if (trains || hasArrivals || identity.Fingerprint != appraiser!.Identity.Fingerprint)
        {
            await LevelAsync(new StatusPool(store, timelineIds), identity, trains, rewordings > 0, cancellation);
        }

        levelledUpTo = lastSequence;
        Interlocked.Add(ref rewordRequests, -rewordings);
        return putsOffTraining ? untilTraining : null;
    }

    private async Task LevelAsync(
        StatusPool pool,
        ReaderIdentity identity,
        bool trains,
        bool rewordAll,
        CancellationToken cancellation
    )
    {
        var start = Stopwatch.GetTimestamp();
        var current = appraiser;
        if (trains || current?.Identity.Fingerprint != identity.Fingerprint)
        {
            current = new Appraiser(store, stories, history, trains ? trainer.Train(pool) : Model, identity);
            UseAppraiser(current);
        }

        // If the round is broken off from here on, the next must not take the levels for done.
        levelledUpTo = 0;
        var entries = pool.Unread.Concat(pool.Sample).DistinctBy(entry => entry.Sequence);
        var rates = new PostingRates(pool.All, clock.GetUtcNow());
        var appraisals = current.Appraise(entries, rates, pool.TimelineIds, cancellation);
        interest = InterestOf(appraisals.Where(status => !status.Entry.IsAcked), current.Model);

        var bySequence = appraisals.ToDictionary(status => status.Entry.Sequence);
        await leveller.ApplyAsync(pool, bySequence, current.Model, rewordAll);
        if (trains)
        {
            var end = Stopwatch.GetTimestamp();
            nextTrainingTimestamp = end + ((end - start) * RestFactor);
        }
    }

    private void UseAppraiser(Appraiser? next)
    {
        appraiser = next;
        recorder.Predictor = next?.Model is { } model ? terms => model.Predict(terms).Score : null;
    }
}
