using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Learning.Levels;
using BusyBirdNet.Sources.Sending;

namespace BusyBirdNet.Learning;

/// <summary>Finds out who the reader is, from the accounts and from the names that they gave.</summary>
internal sealed class ReaderLookup(
    TimelineCatalog timelines,
    Accounts accounts,
    Profiles profiles,
    LearningChoicesStore choices
)
{
    /// <summary>An account's own server is asked at most once a day.</summary>
    public async Task<ReaderIdentity> IdentifyAsync()
    {
        var logins = accounts.Within(new Permit(timelines.All, IsLimited: false)).Where(IsInUse).ToList();
        var found = await Task.WhenAll(logins.Select(profiles.FindSoonAsync));
        var known = logins.Zip(found).Where(pair => !string.IsNullOrEmpty(pair.Second.Handle));
        return new ReaderIdentity(known, choices.Current.Names);
    }

    // The reader's own twtxt file is an account without sources.
    private bool IsInUse(Account account) =>
        account.HasLogin && (account.Sources.Count == 0 || account.Sources.Any(IsPolledForLearning));

    private bool IsPolledForLearning(Sources.Source source) =>
        !source.Settings.Paused && timelines.Find(source.TimelineId)?.Settings.Learn == true;
}
