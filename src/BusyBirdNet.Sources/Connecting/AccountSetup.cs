using BusyBirdNet.Core;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources.Sending;

namespace BusyBirdNet.Sources.Connecting;

/// <summary>Tries a login, gives it to the sources that its user has, and adds those that are missing.</summary>
internal sealed class AccountSetup(
    SourceCatalog catalog,
    TimelineCatalog timelines,
    Accounts accounts,
    Profiles profiles,
    TrialContexts contexts,
    OwnSourceFinder finder
)
{
    // An account gets those that its type has.
    private static readonly string[] FirstStreams = ["home", "notifications", "mentions"];

    private readonly KeyedLock users = new();

    public async Task<ConnectedAccount> ConnectAsync(SourceSettings login, int timelineId)
    {
        login = (login with { Stream = FirstStreams[0] }).CheckedAsRemote();
        var context = contexts.Create(login);
        var profile = await context.Account.Sender.IdentifyAsync(context);
        if (profile is not { UserId: { } userId, Handle: { } handle })
        {
            throw new SourceException($"{context.Account.Host} did not say whose login this is, so nothing was added.");
        }

        var fullHandle = SourceNames.FullHandle(login, handle);
        return await users.RunAsync(userId, _ => SetUpAsync(login, userId, fullHandle, timelineId));
    }

    private static List<StreamKind> FindMissingStreams(SourceKind kind, List<Source> existing)
    {
        var present = existing.Select(source => source.Settings.Stream);
        var missing = FirstStreams.Except(present, StringComparer.OrdinalIgnoreCase);
        return [.. missing.Select(name => kind.FindStream(name, loggedIn: true)).OfType<StreamKind>()];
    }

    private async Task<ConnectedAccount> SetUpAsync(
        SourceSettings login,
        string userId,
        string fullHandle,
        int timelineId
    )
    {
        var timeline = timelines.Find(timelineId)
            ?? throw new RefusedException("The chosen timeline has been deleted, so nothing was added.");
        var existing = await finder.FindAsync(login, userId, fullHandle);

        var renewed = new List<Source>();
        foreach (var source in existing.Where(source => !source.Managed))
        {
            renewed.Add(await catalog.ChangeAsync(source.Id, login.ToChangesOf(source)));
        }

        var added = new List<Source>();
        foreach (var stream in FindMissingStreams(login.Kind, existing))
        {
            var settings = login with { Stream = stream.Name, Name = SourceNames.Create(stream.Label, fullHandle) };
            added.Add(await catalog.AddAsync(timeline, settings));
        }

        await StoreProfilesAsync([.. renewed, .. added]);
        return new ConnectedAccount(fullHandle, added, renewed, existing.FindAll(source => source.Managed));
    }

    // Once the login is dead, the server can no longer be asked whose it was.
    private async Task StoreProfilesAsync(List<Source> sources)
    {
        var ids = sources.Select(source => source.Id).ToHashSet();
        var all = accounts.Within(OwnSourceFinder.Everything);
        var holders = all.Where(account => account.Sources.Any(source => ids.Contains(source.Id)));
        await Task.WhenAll(holders.Select(profiles.FindSoonAsync));
    }
}
