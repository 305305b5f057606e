using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Sending;

/// <summary>A post that is acted on.</summary>
/// <param name="Status">
/// For a repost, the post that it repeats. Undefined for a post that was named by its network's id and not read.
/// </param>
/// <param name="Account">The account that is best placed to act on the post, if any knows it.</param>
/// <param name="Id">The id by which that account's server knows the post.</param>
public sealed record Target(JsonElement Status, Account? Account, string? Id, StatusEntry? Entry = null)
{
    /// <summary>The status's "liked" and "reposted" flags are this account's, and not those of another.</summary>
    internal bool IsAsSeenByAccount { get; init; }

    internal bool HasStatus => Status.ValueKind != JsonValueKind.Undefined;

    /// <summary>Picks the account of the source that brought the status, or else another on the same server.</summary>
    public static Target Of(JsonElement status, IReadOnlyList<Account> among, StatusEntry? entry = null)
    {
        var shown = status.Shown();
        var sourceId = status.Field("busybird").Field("source").Text("id");
        Target ForAccount(Account account)
        {
            var id = account.Sender.FindPostId(account, shown);
            var broughtIt = account.Sources.Any(source => source.Id == sourceId);
            return new Target(shown, account, id, entry) { IsAsSeenByAccount = broughtIt };
        }

        var best = among
            .Select(ForAccount)
            .Where(candidate => candidate.Id is not null)
            .OrderByDescending(candidate => candidate.Account!.HasLogin)
            .ThenByDescending(candidate => candidate.IsAsSeenByAccount)
            .FirstOrDefault();
        return best ?? new Target(shown, Account: null, Id: null, entry);
    }

    /// <summary>The id by which this account's server knows the post, if it does.</summary>
    internal string? IdFor(Account account)
    {
        if (HasStatus)
        {
            return account.Sender.FindPostId(account, Status);
        }

        return account.Server == Account?.Server ? Id : null;
    }

    internal Account RequireAccount() =>
        Account ?? throw new RefusedException("No account here is on the server that this status came from.");
}
