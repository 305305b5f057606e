using BusyBirdNet.Sources.Sending;

namespace BusyBirdNet.Sources.Connecting;

/// <summary>Finds the sources that a user has already, though their login may be old, dead or lost.</summary>
internal sealed class OwnSourceFinder(Accounts accounts, Profiles profiles)
{
    public static Permit Everything { get; } = new([], IsLimited: false);

    public async Task<List<Source>> FindAsync(SourceSettings login, string userId, string fullHandle)
    {
        var candidates = accounts.Within(Everything).Where(account => login.SharesIdsWith(account.Settings)).ToList();

        // A profile that was stored while the login worked still says whose it is.
        await Task.WhenAll(candidates.Select(account => profiles.FindAsync(account)));
        var byUserId = candidates.ToLookup(account => account.HasLogin ? profiles.Known(account)?.UserId : null);

        var own = byUserId[userId].SelectMany(account => account.Sources).ToList();
        var unidentified = byUserId[null].ToList();
        var sources = unidentified.SelectMany(account => account.Sources);
        own.AddRange(
            sources.Where(source => fullHandle.Equals(ClaimedHandle(source), StringComparison.OrdinalIgnoreCase))
        );
        return own.Count > 0 ? own : FindOnlyOrphans(unidentified);
    }

    /// <summary>Whose the source says it is, by its username or else by its name.</summary>
    private static string? ClaimedHandle(Source source)
    {
        var username = source.Settings.Username?.TrimStart('@');
        return string.IsNullOrEmpty(username)
            ? SourceNames.FindHandle(source)
            : SourceNames.FullHandle(source.Settings, username);
    }

    /// <summary>The sources that ask for a login and name no user, unless they may be of two users.</summary>
    private static List<Source> FindOnlyOrphans(List<Account> unidentified)
    {
        var groups = unidentified.Select(OrphansOf).Where(orphans => orphans.Count > 0).ToList();
        if (groups is not [var only])
        {
            return [];
        }

        var subjects = only.Select(source => string.Join('\n', source.Settings.Subject()));
        return subjects.Distinct().Count() == only.Count ? only : [];
    }

    private static List<Source> OrphansOf(Account account)
    {
        var unnamed = account.Sources.Where(source => ClaimedHandle(source) is null);
        if (account.HasLogin)
        {
            var isRefused = account.Sources.Any(source => source.Health.NeedsLogin);
            return isRefused ? [.. unnamed] : [];
        }

        return [.. unnamed.Where(source => source.Health.NeedsLogin)];
    }
}
