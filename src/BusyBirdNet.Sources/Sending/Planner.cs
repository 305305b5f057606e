using BusyBirdNet.Core;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Sending;

/// <summary>How a request would go for one account.</summary>
/// <param name="Account">Its id.</param>
/// <param name="Length">As its network counts, with the opening.</param>
/// <param name="Opening">What is put before a reply's text, so that it reaches the author.</param>
/// <param name="IsCrosspost">A reply that this account can only send as a post of its own.</param>
/// <param name="Problem">Why it cannot be sent, as a sentence.</param>
public sealed record Fit(
    string Account,
    string Name,
    int? Length,
    int? Limit,
    string Opening,
    bool IsCrosspost,
    string? Problem
)
{
    internal SendOperation Deed { get; init; } = null!;
}

/// <summary>Works out what each account would send, and what stands in its way. It changes nothing.</summary>
public sealed class Planner(
    Accounts accounts,
    Targets targets,
    Profiles profiles,
    Reactions reactions,
    TimeProvider clock
)
{
    public async Task<IReadOnlyList<Fit>> CheckAsync(SendRequest request, Permit permit, CancellationToken cancellation)
    {
        await accounts.LearnHandlesAsync(permit, [.. request.Accounts, request.On]);
        var chosen = Choose(request, permit);
        await Task.WhenAll(chosen.Select(profiles.FindSoonAsync));
        var target = await TargetAsync(request, permit, cancellation);
        return
        [
            .. chosen.Select(account =>
                Plan(request, account, profiles.Known(account) ?? account.Sender.Assumed, target)
            ),
        ];
    }

    /// <summary>The accounts that are named; else that of the status, or the only one that can.</summary>
    internal IReadOnlyList<Account> Choose(SendRequest request, Permit permit)
    {
        var among = accounts.Within(permit);
        if (request.Accounts.Count > 0)
        {
            return [.. request.Accounts.Select(name => accounts.Require(among, name)).Distinct()];
        }

        return request.Verb.NeedsTarget()
            ? [Targets.Known(targets.Find(request.Post, permit))]
            : among.Where(account => account.Can(request.Verb)).ToList() switch
            {
                [] => throw new RefusedException(
                    request.Verb == Verb.Register
                        ? "There is no twtxt file of your own to register; set Twtxt.Nick in the configuration."
                        : "No account can post; give a source its login, or set Twtxt.Nick in the configuration."
                ),
                [var only] => [only],
                var several => throw new RefusedException(
                    $"Name the accounts to send from, of {accounts.List(several)}."
                ),
            };
    }

    /// <summary>What the accounts will send, unless one of them cannot.</summary>
    /// <param name="isFirst">No account has been tried under this key.</param>
    internal async Task<IReadOnlyList<SendOperation>> PlanAsync(
        SendRequest request,
        Permit permit,
        IReadOnlyList<Account> chosen,
        bool isFirst
    )
    {
        var target = await TargetAsync(request, permit, CancellationToken.None);
        var fits = await Task.WhenAll(
            chosen.Select(async account => Plan(request, account, await profiles.FindAsync(account), target))
        );
        var problem = fits.Select(fit => fit.Problem).FirstOrDefault(found => found is not null)
            ?? (
                isFirst && fits.All(fit => fit.IsCrosspost)
                    ? "None of these accounts is on the server that the status came from, so this would be no reply; add one that is, or use post."
                : isFirst
                && request
                    .Fields.FirstOrDefault(given =>
                        given.Value != "" && !chosen.Any(account => Declared(account, given.Key) is not null)
                    )
                    .Key
                    is { } stray
                    ? $"None of these accounts takes {stray}."
                : null
            );
        return problem is null ? [.. fits.Select(fit => fit.Deed)] : throw new RefusedException(problem);
    }

    private static DraftField? Declared(Account account, string name) =>
        account.Abilities.Fields.FirstOrDefault(declared => declared.Name == name);

    private static string Word(Visibility visibility) => visibility.ToString().ToLowerInvariant();

    // A reply is read first, as its visibility and warning have to be known.
    private async Task<Target?> TargetAsync(SendRequest request, Permit permit, CancellationToken cancellation)
    {
        var target = request.Verb.NeedsTarget() ? targets.Find(request.Post, permit) : null;
        return request.Verb == Verb.Reply ? await targets.CompleteAsync(target!, cancellation) : target;
    }

    private Fit Plan(SendRequest request, Account account, Profile profile, Target? target)
    {
        var (verb, draft, id) = (request.Verb, request.Draft, target?.IdFor(account));
        var answered = verb == Verb.Reply ? target!.Status : default;
        var opening =
            verb == Verb.Reply && id is not null ? account.Sender.Opening(profile, answered, draft.Text ?? "") : "";
        draft = draft with
        {
            Fields = draft.Fields.Where(given => Declared(account, given.Key) is not null).ToDictionary(),
        };
        if (verb is Verb.Post or Verb.Reply)
        {
            // Only a post that answers nothing is left to the account's own default.
            draft = draft with
            {
                Text = opening + draft.Text,
                Visibility = draft.Visibility ?? (verb == Verb.Reply ? answered.Audience() : null),
                Warning = draft.Warning ?? answered.Warning(),
            };
        }

        var isCrosspost =
            verb == Verb.Reply
            && id is null
            && !(account.Abilities.AnswersPages && WebAddress.Parse(answered.Permalink()) is not null);
        var deed = new SendOperation(isCrosspost ? Verb.Post : verb, draft, profile, id)
        {
            Answered = isCrosspost ? default : answered,
            Color = verb == Verb.Pin ? request.Color ?? target!.Entry?.Pin ?? PinColor.None : PinColor.None,
            Registry = request.Registry,
            Made = id is null ? null : reactions.MadeFor(account, id, verb),
        };
        var (name, length) = (
            profiles.NameOf(account),
            verb.Writes() ? account.Sender.Measure(account, profile, draft) : (int?)null
        );
        var problem =
            !account.HasLogin ? $"{name} has no login; give its source one."
            : !account.Can(deed.Verb)
                ? $"{name} cannot {verb.Name()}; it can {string.Join(", ", account.Abilities.Verbs.Select(Verbs.Name))}."
            : verb.NeedsTarget() && verb != Verb.Reply && id is null ? $"This status is not from the server of {name}."
            : verb == Verb.Pin && deed.Color == PinColor.None ? $"The color must be {Pins.Expected}."
            : verb.Writes() ? DraftProblem(request, account, name, deed, length!.Value)
            : null;
        return new Fit(account.Id, name, length, verb.Writes() ? profile.Limit : null, opening, isCrosspost, problem)
        {
            Deed = deed,
        };
    }

    private string? DraftProblem(SendRequest request, Account account, string name, SendOperation deed, int length)
    {
        var (draft, can, now) = (deed.Draft, account.Abilities, clock.GetUtcNow());
        return draft.Visibility is { } wanted && !can.Visibilities.Contains(wanted)
                ? $"{name} cannot keep a post {(wanted == Visibility.None ? "invisible" : Word(wanted))}; leave it out, or set the visibility to {string.Join(" or ", can.Visibilities.Select(Word))}."
            : !string.IsNullOrEmpty(draft.Warning) && !can.TakesWarning
                ? $"{name} cannot put a post behind a warning; leave it out, or make the warning empty."
            : length > deed.Profile.Limit ? $"The text is too long for {name}: {length} of {deed.Profile.Limit}."
            : draft
                .Fields.Where(given => given.Value != "")
                .Select(given => Declared(account, given.Key)!.Check(given.Value, now))
                .FirstOrDefault(found => found is not null)
                ?? (deed.Verb == Verb.Edit ? null : account.Sender.Check(draft, now))
                ?? (
                    request.Draft.Text == "" || (request.Text is null && deed.Verb != Verb.Edit)
                        ? "The text is empty."
                        : null
                );
    }
}
