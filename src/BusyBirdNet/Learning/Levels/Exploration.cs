using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Learning.Levels;

/// <summary>
/// Raises now and then a status that the history knows little about, so that new interests can be found.
/// </summary>
internal static class Exploration
{
    /// <summary>Its reason is also how an earlier pick is recognised.</summary>
    public static readonly LearnedLevel Level = new(+1, "something new, unlike what you have read so far");

    private const int ArrivalsPerPick = 60;
    private const int MinExamples = 20;

    /// <summary>A status that is more familiar than this is not picked, even if all the others are too.</summary>
    private const double MaxFamiliarity = 0.75;

    public static bool WasPicked(StatusEntry entry) => entry.Ruling?.Learned == Level;

    /// <summary>The least familiar status of each full run of arrivals since the last pick.</summary>
    /// <param name="candidates">The unread statuses that would have no learned level, by sequence number.</param>
    public static IEnumerable<Appraisal> Pick(StatusPool pool, Dictionary<long, Appraisal> candidates, int exampleCount)
    {
        if (exampleCount < MinExamples)
        {
            return [];
        }

        var lastPick = pool.All.Where(WasPicked).Select(entry => entry.Sequence).DefaultIfEmpty().Max();
        var arrivals = pool.All.Select(entry => entry.Sequence).Order();

        // The run of the last pick may go on after it, for up to its whole length.
        var unexplored = arrivals.Where(sequence => sequence > lastPick).Skip(lastPick > 0 ? ArrivalsPerPick / 2 : 0);
        var fullRuns = unexplored.Chunk(ArrivalsPerPick).Where(run => run.Length == ArrivalsPerPick);
        return fullRuns
            .Select(run => run.Select(candidates.GetValueOrDefault).OfType<Appraisal>())
            .Select(run => run.MinBy(status => status.Prediction.Familiarity))
            .OfType<Appraisal>()
            .Where(status => status.Prediction.Familiarity < MaxFamiliarity);
    }
}
