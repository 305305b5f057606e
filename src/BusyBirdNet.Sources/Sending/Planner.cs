using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Sending;

/// <summary>Works out what each account would send, and what stands in its way. It changes nothing.</summary>
public sealed class Planner(
    Accounts accounts,
    Targets targets,
    Profiles profiles,
    Reactions reactions,
    TimeProvider clock
)
{
    /// <summary>Says how the request would go for each of its accounts.</summary>
    public async Task<IReadOnlyList<Fit>> CheckAsync(SendRequest request, Permit permit, CancellationToken cancellation)
    {
        await accounts.LearnHandlesAsync(permit, [.. request.Accounts, request.On]);
        var chosen = ChooseAccounts(request, permit);
        await Task.WhenAll(chosen.Select(profiles.FindSoonAsync));
        var target = await FindTargetAsync(request, permit, cancellation);
        return [.. chosen.Select(account => Plan(request, account, profiles.KnownOrAssumed(account), target))];
    }

    /// <summary>The accounts that are named; else that of the status, or the only one that can do the action.</summary>
    internal IReadOnlyList<Account> ChooseAccounts(SendRequest request, Permit permit)
    {
        var permitted = accounts.Within(permit);
        if (request.Accounts.Count > 0)
        {
            return [.. request.Accounts.Select(name => accounts.Require(permitted, name)).Distinct()];
        }

        if (request.Verb.NeedsTarget())
        {
            return [targets.Find(request.Post, permit).RequireAccount()];
        }

        var capable = permitted.Where(account => account.Can(request.Verb)).ToList();
        if (capable.Count == 0)
        {
            throw new RefusedException(
                request.Verb == Verb.Register
                    ? "There is no twtxt file of your own to register; set Twtxt.Nick in the configuration."
                    : "No account can post; give a source its login, or set Twtxt.Nick in the configuration."
            );
        }

        if (capable.Count > 1)
        {
            throw new RefusedException($"Name the accounts to send from, of {accounts.Describe(capable)}.");
        }

        return capable;
    }

    /// <summary>Returns an operation for each account, in order, or throws if any of them cannot send.</summary>
    /// <param name="isFirst">No account has sent, or may have sent, anything under this key.</param>
    internal async Task<IReadOnlyList<SendOperation>> PlanAsync(
        SendRequest request,
        Permit permit,
        IReadOnlyList<Account> chosen,
        bool isFirst
    )
    {
        var target = await FindTargetAsync(request, permit, CancellationToken.None);
        var needsDefaultVisibility = request is { Verb: Verb.Reply, Visibility: null };
        async Task<Fit> PlanForAsync(Account account)
        {
            var finding = needsDefaultVisibility ? profiles.FindForReplyAsync(account) : profiles.FindAsync(account);
            return Plan(request, account, await finding, target);
        }

        var fits = await Task.WhenAll(chosen.Select(PlanForAsync));
        var problem = Array.Find(fits, fit => fit.Problem is not null)?.Problem;
        if (isFirst)
        {
            problem ??= SendChecks.FindProblemWithChoice(request, chosen, fits);
        }

        if (problem is not null)
        {
            throw new RefusedException(problem);
        }

        return [.. fits.Select(fit => fit.Operation)];
    }

    /// <param name="answered">Undefined unless the request is a reply.</param>
    private static Draft DraftFor(
        SendRequest request,
        Account account,
        Profile profile,
        JsonElement answered,
        string opening
    )
    {
        var draft = request.Draft;
        var fields = draft.Fields.Where(given => account.Abilities.FindField(given.Key) is not null);
        draft = draft with { Fields = fields.ToDictionary() };
        if (request.Verb is not (Verb.Post or Verb.Reply or Verb.Quote))
        {
            return draft;
        }

        // Only a post that answers nothing is left to the account's default visibility.
        return draft with
        {
            Text = opening + draft.Text,
            Visibility = draft.Visibility ?? (request.Verb == Verb.Reply ? profile.AudienceOfReplyTo(answered) : null),
            Warning = draft.Warning ?? answered.Warning(),
        };
    }

    private static bool CanReplyByPermalink(Account account, JsonElement answered) =>
        account.Abilities.AnswersPages && WebAddress.Parse(answered.Permalink()) is not null;

    private static PinColor PinColorFor(SendRequest request, Target? target) =>
        request.Verb == Verb.Pin ? request.Color ?? target!.Entry?.Pin ?? PinColor.None : PinColor.None;

    private async Task<Target?> FindTargetAsync(SendRequest request, Permit permit, CancellationToken cancellation)
    {
        if (!request.Verb.NeedsTarget())
        {
            return null;
        }

        // A reply and a quote go by the post's visibility and warning, and a follow by its author.
        var target = targets.Find(request.Post, permit);
        var needsStatus = request.Verb is Verb.Reply or Verb.Quote || request.Verb.ConcernsAuthor();
        return needsStatus ? await targets.CompleteAsync(target, cancellation) : target;
    }

    private Fit Plan(SendRequest request, Account account, Profile profile, Target? target)
    {
        var verb = request.Verb;
        var postId = target?.IdFor(account);
        var isReply = verb == Verb.Reply;
        var answered = isReply ? target!.Status : default;
        var opening =
            isReply && postId is not null
                ? account.Sender.ReplyPrefix(profile, answered, request.Draft.Text ?? "")
                : "";
        var draft = DraftFor(request, account, profile, answered, opening);
        var isCrosspost = isReply && postId is null && !CanReplyByPermalink(account, answered);
        var operation = new SendOperation(isCrosspost ? Verb.Post : verb, draft, profile, postId)
        {
            RepliedTo = isCrosspost ? default : answered,
            TargetEntry = target?.Entry,
            Color = PinColorFor(request, target),
            Registry = request.Registry,
            AuthorId = verb.ConcernsAuthor() ? target!.Status.Field("user").Text("id") : null,
            ReactionId = postId is null ? null : reactions.FindReactionId(account, postId, verb),
        };

        if (verb == Verb.Quote)
        {
            operation = Quotes.AsPost(operation, target!.Status);
        }

        var name = profiles.NameOf(account);
        int? length = verb.Writes() ? account.Sender.Measure(account, profile, operation.Draft) : null;
        var limit = verb.Writes() ? profile.Limit : null;
        var checks = new SendChecks(request, account, name, operation);
        var problem = checks.FindActionProblem();
        if (verb == Verb.Quote)
        {
            problem ??= Quotes.FindProblem(operation, target!.Status);
        }

        if (length is not null)
        {
            problem ??= checks.FindDraftProblem(length.Value, clock.GetUtcNow());
        }

        problem ??= account.Sender.FindProblem(operation);
        return new Fit(account.Id, name, length, limit, opening, isCrosspost, problem) { Operation = operation };
    }
}
