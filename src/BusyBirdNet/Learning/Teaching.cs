using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Learning.History;
using BusyBirdNet.Learning.Levels;

namespace BusyBirdNet.Learning;

/// <summary>What the reader can tell learning.</summary>
internal sealed class Teaching(
    IStatusStore store,
    TimelineCatalog timelines,
    LearningChoicesStore choices,
    ReadingHistory history,
    HistoryRecorder recorder,
    Leveller leveller,
    Learner learner,
    LearningSchedule schedule
)
{
    private const int MaxWordsBlamed = 5;
    private const int MaxNames = 20;
    private const int MaxNameLength = 100;

    /// <summary>Whether the reader has yet to be asked if they want learning.</summary>
    public bool IsOnOffer => !choices.Current.WasOffered && timelines.Learning().Count == 0;

    /// <summary>Turns learning on or off in these timelines, except where the configuration file has decided.</summary>
    public async Task SetLearnAsync(IEnumerable<Timeline> chosen, bool learn)
    {
        foreach (var timeline in chosen)
        {
            await timelines.SetLearnAsync(timeline, learn);
        }

        await learner.CatchUpAsync(CancellationToken.None);
    }

    /// <summary>Records that the reader has seen the offer, whatever they chose.</summary>
    public Task NoteOfferedAsync() => choices.ChangeAsync(before => before with { WasOffered = true });

    /// <summary>Stores the verdict and moves the status at once. Others that are like it follow in a moment.</summary>
    public async Task JudgeAsync(StatusEntry entry, Verdict verdict)
    {
        if (timelines.Find(entry.TimelineId)?.Settings.Learn != true)
        {
            throw new RefusedException("This timeline does not learn; turn that on in its settings.", Refusal.Conflict);
        }

        var terms = TermsJudged(entry, verdict);
        recorder.Note(entry.Sequence, example => example with { Verdict = verdict, Terms = terms });
        recorder.Record();
        await history.SaveAsync();
        await leveller.ApplyAsync(entry.Sequence, verdict);
        schedule.Reconsider();
    }

    /// <summary>Strikes a word or a label out of what is learned, or lets it back in.</summary>
    public Task StrikeAsync(string term, bool isStruck) =>
        ChangeAsync(before =>
        {
            var others = before.Struck.Where(other => other != term);
            return before with { Struck = isStruck ? [.. others, term] : [.. others] };
        });

    /// <param name="text">Handles, with spaces or commas between them.</param>
    public Task SetNamesAsync(string text)
    {
        var written = text.Split([' ', ','], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        var names = written.Select(name => name.TrimStart('@')).Where(name => name.Length > 0).Distinct().ToList();
        if (names.Count > MaxNames)
        {
            throw new RefusedException($"Give at most {MaxNames} names.");
        }

        if (names.Find(name => name.Length > MaxNameLength) is { } tooLong)
        {
            throw new RefusedException($"{Excerpt.Quote(tooLong)} is longer than {MaxNameLength} characters.");
        }

        return ChangeAsync(before => before with { Names = names });
    }

    /// <summary>
    /// A wrong level is blamed on the labels and on the words that caused it. With all of its words, the status would
    /// be learned as an exception, by its rare ones, and the mistake would be made again.
    /// </summary>
    private Terms TermsJudged(StatusEntry entry, Verdict verdict)
    {
        if (store.Load(entry) is not { } status)
        {
            return Terms.None;
        }

        var terms = Terms.Of(status.ToElementToRead());
        if (verdict is not (Verdict.WronglyRaised or Verdict.WronglyLowered) || learner.Model is not { } model)
        {
            return terms;
        }

        var direction = verdict == Verdict.WronglyRaised ? +1 : -1;
        var causes = model.Explain(terms).Where(part => !Terms.IsLabel(part.Term) && part.Weight * direction > 0);
        var blamed = causes.OrderByDescending(part => part.Weight * direction).Take(MaxWordsBlamed).ToList();
        return terms with { Words = string.Join(Terms.Separator, blamed.Select(part => part.Term)) };
    }

    private async Task ChangeAsync(Func<LearningChoices, LearningChoices> change)
    {
        await choices.ChangeAsync(change);
        learner.Reconsider();
        await learner.CatchUpAsync(CancellationToken.None);
    }
}
