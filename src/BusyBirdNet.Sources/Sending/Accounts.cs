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
        var sources = catalog
            .All.Where(source => permit.Covers(source.TimelineId) && !source.Settings.IsFromThirdParty)
            .ToLookup(source => source.Type);
        return
        [
            .. SourceTypes
                .All.Where(kind => kind.Abilities is not null)
                .SelectMany(kind =>
                    ((Sender)services.GetRequiredService(kind.Abilities!.Sender)).AccountsOf(sources[kind.Name], permit)
                ),
        ];
    }

    /// <summary>The one account that has this id, handle or type, or a source of this id or name.</summary>
    public Account Require(IReadOnlyList<Account> among, string name)
    {
        var called = among
            .Where(account =>
                IsAmong(
                    name,
                    FixedNames(account).Append(profiles.NameOf(account)).Append(profiles.Known(account)?.Handle)
                )
            )
            .ToList();
        return among.FirstOrDefault(account => account.Id == name)
            ?? (called.Count > 1 ? called.FindAll(account => account.HasLogin) : called) switch
            {
                [var only] => only,
                [] when called.Count == 0 => throw new RefusedException(
                    $"There is no account {Excerpt.Quote(name)}; busybird send accounts lists them.",
                    Refusal.NotFound
                ),
                _ => throw new RefusedException(
                    $"Several accounts go by {Excerpt.Quote(name)}; name one by its id: {List(called)}."
                ),
            };
    }

    /// <summary>Asks the servers whose their logins are, if one of the names can only be a handle.</summary>
    public Task LearnHandlesAsync(Permit permit, params IEnumerable<string?> names) =>
        Within(permit) is var among && names.OfType<string>().All(name => IsAmong(name, among.SelectMany(FixedNames)))
            ? Task.CompletedTask
            : Task.WhenAll(among.Select(profiles.FindSoonAsync));

    internal string List(IEnumerable<Account> accounts) =>
        string.Join(", ", accounts.Select(account => $"{account.Id} ({profiles.NameOf(account)})"));

    private static IEnumerable<string?> FixedNames(Account account) =>
        account
            .Sources.SelectMany(source => (string?[])[source.Id, source.Settings.Name])
            .Append(account.Id)
            .Append(account.Kind.Name);

    private static bool IsAmong(string name, IEnumerable<string?> names) =>
        names.Any(own => own?.TrimStart('@').Equals(name.TrimStart('@'), StringComparison.OrdinalIgnoreCase) == true);
}
