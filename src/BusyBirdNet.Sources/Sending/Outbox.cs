using System.Security.Cryptography;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace BusyBirdNet.Sources.Sending;

/// <summary>How a send went for one account.</summary>
/// <param name="Account">Its id.</param>
/// <param name="Id">The network's id of what it made.</param>
/// <param name="NeedsDecision">It may have arrived, and another try could make a second; only <see cref="SendRequest.Again"/> sends it.</param>
/// <param name="Remembered">This is how it went before; nothing was sent now.</param>
public sealed record SendResult(
    string Account,
    string Name,
    SendOutcome Outcome,
    string? Id,
    string? Url,
    string? Error,
    bool NeedsDecision,
    bool Remembered
);

/// <summary>Sends, and never twice: an attempt is on disk as unknown before its request leaves, and only an answer changes that.</summary>
public sealed partial class Outbox(
    Accounts accounts,
    Planner planner,
    Profiles profiles,
    IServiceProvider services,
    TimeProvider clock,
    ILogger<Outbox> log
)
{
    private readonly SendLog ledger = services.GetRequiredService<SendLog>();
    private readonly SendContextFactory calls = services.GetRequiredService<SendContextFactory>();
    private readonly SentStatusSync aftermath = services.GetRequiredService<SentStatusSync>();
    private readonly KeyedLock turns = new();

    /// <summary>Takes no cancellation, as a client that hangs up must not turn a send into an unknown one.</summary>
    /// <exception cref="RefusedException">One of the accounts cannot send this, and none has.</exception>
    public Task<IReadOnlyList<SendResult>> SendAsync(SendRequest request, Permit permit)
    {
        var key = request.Key
            ?? (
                request.Verb.Creates()
                    ? throw new RefusedException(
                        "The key is missing; give this send one of its own, such as a UUID, and the same one when you try it again."
                    )
                    : RandomNumberGenerator.GetHexString(32)
            );

        // A decision that was made before the last try ended is not one about that try.
        return turns.RunAsync(key, waited => RunAsync(key, waited ? request with { Again = false } : request, permit));
    }

    /// <summary>How the send of this key went, once it has ended. Empty if there was none.</summary>
    public Task<IReadOnlyList<SendResult>> ResultsAsync(string key, Permit permit) =>
        turns.RunAsync(key, _ =>
            Task.FromResult<IReadOnlyList<SendResult>>([
                .. from attempt in ledger.Read(key)
                join account in accounts.Within(permit) on attempt.Account equals account.Id
                select Result(account, attempt, attempt.Fingerprint, remembered: true),
            ])
        );

    private async Task<IReadOnlyList<SendResult>> RunAsync(string key, SendRequest request, Permit permit)
    {
        await accounts.LearnHandlesAsync(permit, [.. request.Accounts, request.On]);
        var (earlier, print) = (ledger.Read(key), request.Fingerprint);

        // The status that named the account may be gone, as after a delete.
        var tried = accounts
            .Within(permit)
            .Where(account => request.Accounts.Count == 0 && earlier.Any(attempt => attempt.Account == account.Id))
            .ToList();
        var chosen = (tried.Count > 0 ? tried : planner.Choose(request, permit))
            .Select(account => (Account: account, Before: Find(earlier, account)))
            .ToList();
        if (
            chosen.Find(one => one.Before is { Outcome: SendOutcome.Sent } sent && sent.Fingerprint != print).Account is
            { } taken
        )
        {
            throw new RefusedException(
                $"{profiles.NameOf(taken)} has already sent something else under the key {Excerpt.Quote(key)}.",
                Refusal.Conflict
            );
        }

        var due = chosen.FindAll(one =>
            one.Before is not { } before
            || before.Outcome == SendOutcome.Failed
            || (before.Outcome == SendOutcome.Unknown && (request.Again || IsSafe(before, print)))
        );
        var results = new Dictionary<Account, SendResult>();
        if (due.Count > 0)
        {
            var deeds = await planner.PlanAsync(
                request,
                permit,
                due.ConvertAll(one => one.Account),
                isFirst: earlier.All(attempt => attempt.Outcome == SendOutcome.Failed)
            );
            var attempts = due.Select((one, i) => Begin(one.Account, one.Before, deeds[i], print)).ToList();
            await ledger.WriteAsync(key, attempts);
            var ended = await Task.WhenAll(
                due.Select(
                    (one, i) => TryAsync(key, one.Account, attempts[i], deeds[i], one.Before, request.Again, permit)
                )
            );
            results = due.Zip(ended)
                .ToDictionary(
                    pair => pair.First.Account,
                    pair => Result(pair.First.Account, pair.Second, print, remembered: false)
                );
        }

        return chosen.ConvertAll(one =>
            results.GetValueOrDefault(one.Account) ?? Result(one.Account, one.Before!, print, remembered: true)
        );
    }

    // A new token makes a new account, which must not send what the old one already has.
    private SendAttempt? Find(IReadOnlyList<SendAttempt> earlier, Account account) =>
        earlier.FirstOrDefault(attempt => attempt.Account == account.Id)
        ?? earlier
            .Where(attempt =>
                attempt.Server == account.Server
                && !accounts.Within(new Permit([], IsLimited: false)).Any(other => other.Id == attempt.Account)
            )
            .Select(attempt => attempt with { Account = account.Id, SafeUntil = default })
            .FirstOrDefault();

    private bool IsSafe(SendAttempt attempt, string print) =>
        attempt.Fingerprint == print && clock.GetUtcNow() < attempt.SafeUntil;

    private SendAttempt Begin(Account account, SendAttempt? before, SendOperation deed, string print)
    {
        var now = clock.GetUtcNow();
        var attempt =
            before is { Outcome: SendOutcome.Unknown } && before.Fingerprint == print
                ? before
                : new SendAttempt(
                    account.Id,
                    account.Server,
                    print,
                    RandomNumberGenerator.GetHexString(32, lowercase: true),
                    now,
                    deed.Verb.Creates() ? now.AddMinutes(deed.Profile.KeyMinutes) : DateTimeOffset.MaxValue,
                    SendOutcome.Unknown
                );
        return attempt with { Error = "BusyBirdNet stopped while it was sending this." };
    }

    private async Task<SendAttempt> TryAsync(
        string key,
        Account account,
        SendAttempt attempt,
        SendOperation deed,
        SendAttempt? before,
        bool again,
        Permit permit
    )
    {
        var call = calls.Open(account, CancellationToken.None);
        deed = deed with { Nonce = attempt.Nonce, Begun = attempt.Begun, IsRetry = before?.Nonce == attempt.Nonce };
        SendReceipt? receipt = null;
        try
        {
            receipt = await account.Sender.SendAsync(call, deed);
        }
        catch (SourceException fault) when (deed is { Verb: Verb.Delete, IsRetry: true } && fault.Status is 404 or 410)
        {
            receipt = SendReceipt.Done;
        }
        catch (Exception fault)
        {
            // That this try failed says nothing of the one before it.
            var outcome = call.MayHaveArrived || (deed.IsRetry && !again) ? SendOutcome.Unknown : SendOutcome.Failed;
            attempt = attempt with { Outcome = outcome, Error = Explain(fault) };
        }

        attempt = receipt is null
            ? attempt
            : attempt with
            {
                Outcome = SendOutcome.Sent,
                Id = receipt.Id,
                Url = WebAddress.Parse(receipt.Url)?.OriginalString,
                Error = null,
            };
        try
        {
            await ledger.WriteAsync(key, attempt);
            await (receipt is null ? Task.CompletedTask : aftermath.FollowAsync(account, deed, receipt, permit));
        }
        catch (RefusedException refusal)
        {
            // The reader is told what the network did, even if the disk is full.
            LogUnrecorded(refusal.Message);
        }

        return attempt;
    }

    private string Explain(Exception fault)
    {
        if (fault is SourceException or RefusedException)
        {
            return fault.Message;
        }

        // The message of an unforeseen fault may quote the request, so only its trace is logged.
        LogFault(fault.GetType().Name, fault.StackTrace);
        return $"The send was broken off by a fault in BusyBirdNet ({fault.GetType().Name}).";
    }

    private SendResult Result(Account account, SendAttempt attempt, string print, bool remembered) =>
        new(
            account.Id,
            profiles.NameOf(account),
            attempt.Outcome,
            attempt.Id,
            attempt.Url,
            attempt.Error,
            attempt.Outcome == SendOutcome.Unknown && !IsSafe(attempt, print),
            remembered
        );

    [LoggerMessage(LogLevel.Warning, "The outcome of a send could not be stored: {Cause}")]
    private partial void LogUnrecorded(string cause);

    [LoggerMessage(LogLevel.Warning, "A send failed with {Fault}: {Trace}")]
    private partial void LogFault(string fault, string? trace);
}
