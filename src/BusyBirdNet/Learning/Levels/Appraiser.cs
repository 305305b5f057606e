using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Stories;
using BusyBirdNet.Learning.History;
using BusyBirdNet.Learning.Model;

namespace BusyBirdNet.Learning.Levels;

/// <summary>
/// Appraises statuses by one model and one identity. It remembers what it read from the bodies of the last call's
/// statuses, so that the next call reads only those that are new.
/// </summary>
/// <param name="model">Null while there is no history.</param>
internal sealed class Appraiser(
    IStatusStore store,
    StoryGroups stories,
    ReadingHistory history,
    InterestModel? model,
    ReaderIdentity identity
)
{
    private Dictionary<(long Sequence, ushort Revision), BodyFacts> remembered = [];

    public InterestModel? Model => model;

    public ReaderIdentity Identity => identity;

    /// <param name="rates">Must know each entry's publisher.</param>
    /// <param name="timelineIds">Where the rest of a story is looked for.</param>
    public List<Appraisal> Appraise(
        IEnumerable<StatusEntry> entries,
        PostingRates rates,
        IReadOnlyList<int> timelineIds,
        CancellationToken cancellation
    )
    {
        var appraisals = new List<Appraisal>();
        var used = new Dictionary<(long, ushort), BodyFacts>();
        foreach (var entry in entries)
        {
            cancellation.ThrowIfCancellationRequested();
            var key = (entry.Sequence, entry.Revision);
            var facts = remembered.TryGetValue(key, out var known) ? known : ReadBody(entry);
            used[key] = facts;

            var story = stories.Of(entry, timelineIds);
            var appraisal = new Appraisal(entry, facts.Prediction, facts.AddressesReader)
            {
                Quietness = rates.QuietnessOf(entry),
                PostsPerDay = rates.PerDay(entry),
                Story = story.Min(member => member.Sequence),

                // A rule's copy has the story and the publisher of its original.
                Publishers = story.DistinctBy(member => member.Story).Count(),
                Verdict = history.Find(entry.Sequence)?.Verdict ?? Verdict.None,
            };
            appraisals.Add(appraisal);
        }

        remembered = used;
        return appraisals;
    }

    private BodyFacts ReadBody(StatusEntry entry)
    {
        var needsBody = model is not null || identity.IsKnown;
        if (!needsBody || store.Load(entry) is not { } status)
        {
            return default;
        }

        using var json = status.ParseToRead();
        var prediction = model?.Predict(Terms.Of(json.RootElement)) ?? default;
        var ownPart = model?.OwnPartOf(entry.Sequence) ?? 0;
        return new BodyFacts(
            prediction with
            {
                Score = prediction.Score - ownPart,
            },
            identity.IsAddressedBy(entry, json.RootElement)
        );
    }

    private readonly record struct BodyFacts(Prediction Prediction, bool AddressesReader);
}
