using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;

namespace BusyBirdNet.Sources.Mastodon;

/// <summary>Finds the id of a source's list or user. It is looked up once, and then kept in the cursor.</summary>
internal sealed class MastodonLookup(Poll poll, CancellationToken cancellation)
{
    private const string UserSlot = "user";
    private const string ListSlot = "list";
    private const string ServerSlot = "server";

    /// <summary>The server that WebFinger has named, if it is not at the source's address.</summary>
    public FetchTarget? FoundServer => poll.ReadCursor<FetchTarget>(ServerSlot);

    public async Task<string> ListIdAsync()
    {
        var name = poll.Settings.List!;
        var id = poll.ReadCursor<string>(ListSlot) ?? await FindListAsync(name);
        return Remember(ListSlot, name, id);
    }

    public async Task<string> UserIdAsync()
    {
        // A name of digits is written with its @.
        var name = poll.Settings.BareUser;
        var isId = poll.Settings.User!.All(char.IsAsciiDigit);
        var id = isId ? name : poll.ReadCursor<string>(UserSlot) ?? await FindUserAsync(name);
        return Remember(UserSlot, name, id);
    }

    // A domain that only lends its name to an account answers with an error page, or with its front page.
    private static bool MayBeElsewhere(SourceException error) => error.Status is null or (>= 400 and < 500 and not 429);

    /// <param name="slot">Where the id is kept, and also what the error calls the thing.</param>
    private string Remember(string slot, string name, string? id)
    {
        poll.WriteCursor(slot, id);
        return id ?? throw new SourceException($"The server knows no {slot} {Excerpt.Quote(name)}.");
    }

    /// <summary>A title comes first, as it may look like an id.</summary>
    private async Task<string?> FindListAsync(string name)
    {
        var response = await poll.GetAsync(poll.Settings.HomeTarget.At("api/v1/lists"), cancellation);
        var lists = response.Json().Posts("Mastodon");
        var titled = lists.FirstOrDefault(list => name.Equals(list.Text("title"), StringComparison.OrdinalIgnoreCase));
        var isId = name.All(char.IsAsciiDigit) || lists.Any(list => list.Text("id") == name);
        return titled.Text("id") ?? (isId ? name : null);
    }

    private async Task<string?> FindUserAsync(string name)
    {
        var home = poll.Settings.HomeTarget;
        var isRemote = name.Contains('@');
        try
        {
            return await LookUpAsync(home, name);
        }
        catch (SourceException error) when (isRemote && error.Status == 404 && poll.Settings.HasCredentials)
        {
            return await ResolveOnServerAsync(name);
        }
        catch (SourceException error) when (!isRemote && MayBeElsewhere(error) && !poll.Settings.IsGuessed)
        {
            if (await WebFinger.FindAsync(poll, name, cancellation) is not { } found)
            {
                throw;
            }

            var isElsewhere = found.Server.Server != home.Server;
            var id = await LookUpAsync(isElsewhere ? found.Server : home, found.User);
            poll.WriteCursor(ServerSlot, isElsewhere ? found.Server : null);
            return id;
        }
    }

    private async Task<string?> LookUpAsync(FetchTarget server, string name)
    {
        var response = await poll.GetAsync(server.At("api/v1/accounts/lookup", ("acct", name)), cancellation);
        return response.Json().Text("id");
    }

    /// <summary>For a login, a server fetches an account that it has not met yet.</summary>
    private async Task<string?> ResolveOnServerAsync(string handle)
    {
        var search = poll.Settings.HomeTarget.At(
            "api/v2/search",
            ("q", $"@{handle}"),
            ("type", "accounts"),
            ("resolve", "true")
        );
        var response = await poll.GetAsync(search, cancellation);

        // A search also gives accounts that are only similar.
        var accounts = response.Json().Items("accounts");
        return accounts
            .FirstOrDefault(account => handle.Equals(account.Text("acct"), StringComparison.OrdinalIgnoreCase))
            .Text("id");
    }
}
