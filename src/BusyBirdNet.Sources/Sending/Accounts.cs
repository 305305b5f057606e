using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;
using Microsoft.Extensions.DependencyInjection;

namespace BusyBirdNet.Sources.Sending;

/// <summary>The accounts that the sources hold. They are worked out from the sources and never stored.</summary>
public sealed class Accounts(SourceCatalog catalog, Profiles profiles, IServiceProvider services)
{
    /// <summary>Only the permitted sources are looked at, so that no login is borrowed from another timeline.</summary>
    public IReadOnlyList<Account> Within(Permit permit)
    {
        var sourcesByType = catalog
            .All.Where(source => permit.Covers(source.TimelineId) && !source.Settings.IsFromThirdParty)
            .ToLookup(source => source.Type);
        var accounts = new List<Account>();
        foreach (var kind in SourceTypes.All)
        {
            if (kind.Abilities is not null)
            {
                var sender = (Sender)services.GetRequiredService(kind.Abilities.Sender);
                accounts.AddRange(sender.AccountsOf(sourcesByType[kind.Name], permit));
            }
        }

        return accounts;
    }

    /// <summary>The one account that has this id, handle or type, or a source of this id or name.</summary>
    public Account Require(IReadOnlyList<Account> among, string name)
    {
        var matches = among.Where(account => ContainsName(AllNames(account), name)).ToList();
        if (among.FirstOrDefault(account => account.Id == name) is { } exact)
        {
            return exact;
        }

        if (matches.Count == 0)
        {
            throw new RefusedException(
                $"There is no account {Excerpt.Quote(name)}; busybird send accounts lists them.",
                Refusal.NotFound
            );
        }

        var candidates = matches.Count > 1 ? matches.FindAll(account => account.HasLogin) : matches;
        if (candidates.Count != 1)
        {
            throw new RefusedException(
                $"Several accounts go by {Excerpt.Quote(name)}; name one by its id: {Describe(matches)}."
            );
        }

        return candidates[0];
    }

    /// <summary>Asks the servers for the accounts' handles, if one of the names can only be a handle.</summary>
    public Task LearnHandlesAsync(Permit permit, params IEnumerable<string?> names)
    {
        var accounts = Within(permit);
        var localNames = accounts.SelectMany(LocalNames);
        if (names.OfType<string>().All(name => ContainsName(localNames, name)))
        {
            return Task.CompletedTask;
        }

        return Task.WhenAll(accounts.Select(profiles.FindSoonAsync));
    }

    /// <summary>The accounts' ids and names, for an error message.</summary>
    internal string Describe(IEnumerable<Account> accounts) =>
        string.Join(", ", accounts.Select(account => $"{account.Id} ({profiles.NameOf(account)})"));

    /// <summary>The names of an account that are known without asking its server.</summary>
    private static IEnumerable<string?> LocalNames(Account account)
    {
        foreach (var source in account.Sources)
        {
            yield return source.Id;
            yield return source.Settings.Name;
        }

        yield return account.Id;
        yield return account.Kind.Name;
    }

    private static bool ContainsName(IEnumerable<string?> names, string name) =>
        names.Any(other => name.TrimStart('@').Equals(other?.TrimStart('@'), StringComparison.OrdinalIgnoreCase));

    private IEnumerable<string?> AllNames(Account account) =>
        LocalNames(account).Append(profiles.NameOf(account)).Append(profiles.Known(account)?.Handle);
}
