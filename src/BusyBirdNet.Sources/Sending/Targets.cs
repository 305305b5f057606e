using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using Microsoft.Extensions.DependencyInjection;

namespace BusyBirdNet.Sources.Sending;

/// <summary>A post that is acted on.</summary>
/// <param name="Status">Of a repost, what it repeats. Undefined for a post that was named by its network's id and not read.</param>
/// <param name="Account">The one that is best placed to act on it, if any knows it.</param>
/// <param name="Id">What that account's server knows it by.</param>
public sealed record Target(JsonElement Status, Account? Account, string? Id, StatusEntry? Entry = null)
{
    /// <summary>The account of the source that brought it, or failing that another on the same server.</summary>
    public static Target Of(JsonElement status, IReadOnlyList<Account> among, StatusEntry? entry = null)
    {
        var (shown, source) = (status.Shown(), status.Field("busybird").Field("source").Text("id"));
        var best = among
            .Select(account =>
                (
                    Account: account,
                    Id: account.Sender.Locate(account, shown),
                    Brought: account.Sources.Any(own => own.Id == source)
                )
            )
            .Where(found => found.Id is not null)
            .OrderBy(found => (!found.Account.HasLogin, !found.Brought))
            .FirstOrDefault();
        return new Target(shown, best.Account, best.Id, entry) { IsAsSeenByAccount = best.Brought };
    }

    /// <summary>Its likes and reposts are this account's, and not those of another.</summary>
    internal bool IsAsSeenByAccount { get; init; }

    internal string? IdFor(Account account) =>
        Status.ValueKind == JsonValueKind.Undefined
            ? account.Server == Account?.Server
                ? Id
                : null
            : account.Sender.Locate(account, Status);
}

/// <summary>Finds the post that a request names, and reads it from its network.</summary>
public sealed class Targets(IStatusStore store, Accounts accounts, IServiceProvider services)
{
    private readonly SendContextFactory calls = services.GetRequiredService<SendContextFactory>();

    public Target Find(PostName name, Permit permit)
    {
        var (timeline, status, account, id) = name;
        var among = accounts.Within(permit);
        var named = account is null ? null : accounts.Require(among, account);
        if (status is null)
        {
            return id is null
                    ? throw new RefusedException(
                        "Name the post: a stored one by status, or the network's own by id and an account."
                    )
                : named is null
                    ? throw new RefusedException(
                        "An id is that of a post on one account's server; name that account, in on."
                    )
                : named.Sender.IsId(id) ? new Target(default, named, id)
                : throw new RefusedException($"{Excerpt.Quote(id)} is not an id of {named.Kind.Label}.");
        }

        var places = permit.Timelines.Where(place => timeline is null || place.Name == timeline).ToList();
        var stored = places
            .Select(place => store.Find(place.Id, status))
            .OfType<StatusEntry>()
            .Select(store.Load)
            .FirstOrDefault(found => found is not null)
            ?? throw new RefusedException(
                places.Count == 0 && timeline is not null
                    ? $"There is no timeline named {Excerpt.Quote(timeline)}."
                    : $"There is no status {Excerpt.Quote(status)}.",
                Refusal.NotFound
            );
        return Target.Of(stored.ToElement(), named is null ? among : [named], stored.Entry);
    }

    /// <summary>The post as its network has it now.</summary>
    public async Task<Target> ShowAsync(Target target, CancellationToken cancellation) =>
        target with
        {
            Status = (
                await Known(target).Sender.ShowAsync(calls.Open(target.Account!, cancellation), target.Id!)
            ).Shown(),
            IsAsSeenByAccount = true,
        };

    /// <summary>Reads the post, unless it is at hand.</summary>
    public async Task<Target> CompleteAsync(Target target, CancellationToken cancellation) =>
        target.Status.ValueKind == JsonValueKind.Undefined ? await ShowAsync(target, cancellation) : target;

    /// <summary>What the compose box starts with: a reply's visibility and warning, or the post that is edited.</summary>
    public async Task<Draft> StartOfAsync(Verb verb, Target target, CancellationToken cancellation) =>
        verb == Verb.Edit
            ? await Known(target).Sender.DraftOfAsync(calls.Open(target.Account!, cancellation), target.Id!)
            : new Draft("", target.Status.Audience(), target.Status.Warning());

    internal static Account Known(Target target) =>
        target.Account ?? throw new RefusedException("No account here is on the server that this status came from.");
}
