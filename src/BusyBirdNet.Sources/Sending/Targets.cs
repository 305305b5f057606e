using BusyBirdNet.Core;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using Microsoft.Extensions.DependencyInjection;

namespace BusyBirdNet.Sources.Sending;

/// <summary>Finds the post that a request names, and reads it from its network.</summary>
public sealed class Targets(IStatusStore store, Accounts accounts, IServiceProvider services)
{
    private readonly SendContextFactory contexts = services.GetRequiredService<SendContextFactory>();

    private readonly Profiles profiles = services.GetRequiredService<Profiles>();

    public Target Find(PostName name, Permit permit)
    {
        var permitted = accounts.Within(permit);
        var namedAccount = name.On is null ? null : accounts.Require(permitted, name.On);
        if (name.Status is null)
        {
            return FromNetworkId(name.Id, namedAccount);
        }

        var stored = LoadStatus(name.Status, name.Timeline, permit);
        return Target.Of(stored.ToElement(), namedAccount is null ? permitted : [namedAccount], stored.Entry);
    }

    /// <summary>The post as its network has it now.</summary>
    public async Task<Target> ShowAsync(Target target, CancellationToken cancellation)
    {
        var account = target.RequireAccount();
        var status = await account.Sender.ReadPostAsync(contexts.Create(account, cancellation), target.Id!);
        return target with { Status = status.Shown(), IsAsSeenByAccount = true };
    }

    /// <summary>Reads the post from its network, unless the target has it already.</summary>
    public async Task<Target> CompleteAsync(Target target, CancellationToken cancellation) =>
        target.HasStatus ? target : await ShowAsync(target, cancellation);

    /// <summary>What the compose box starts with: a reply's visibility and warning, or the post to edit.</summary>
    public async Task<Draft> StartOfAsync(Verb verb, Target target, CancellationToken cancellation)
    {
        if (verb == Verb.Quote)
        {
            return new Draft("", Warning: target.Status.Warning());
        }

        if (verb != Verb.Edit)
        {
            var profile = target.Account is { HasLogin: true } replier
                ? await profiles.FindSoonForReplyAsync(replier)
                : new Profile();
            return new Draft("", profile.AudienceOfReplyTo(target.Status), target.Status.Warning());
        }

        var account = target.RequireAccount();
        return await account.Sender.ReadDraftAsync(contexts.Create(account, cancellation), target.Id!);
    }

    private static Target FromNetworkId(string? id, Account? account)
    {
        if (id is null)
        {
            throw new RefusedException(
                "Name the post: a stored one by status, or the network's own by id and an account."
            );
        }

        if (account is null)
        {
            throw new RefusedException("An id is that of a post on one account's server; name that account, in on.");
        }

        if (!account.Sender.IsId(id))
        {
            throw new RefusedException($"{Excerpt.Quote(id)} is not an id of {account.Kind.Label}.");
        }

        return new Target(Status: default, account, id);
    }

    /// <param name="timelineName">Null looks in every permitted timeline.</param>
    private Status LoadStatus(string id, string? timelineName, Permit permit)
    {
        var timelines = permit
            .Timelines.Where(timeline => timelineName is null || timeline.Name == timelineName)
            .ToList();
        if (timelineName is not null && timelines.Count == 0)
        {
            throw new RefusedException($"There is no timeline named {Excerpt.Quote(timelineName)}.", Refusal.NotFound);
        }

        foreach (var timeline in timelines)
        {
            if (store.Find(timeline.Id, id) is { } entry && store.Load(entry) is { } status)
            {
                return status;
            }
        }

        throw new RefusedException($"There is no status {Excerpt.Quote(id)}.", Refusal.NotFound);
    }
}
