using System.Security.Cryptography;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace BusyBirdNet.Sources.Sending;

/// <summary>
/// Sends a request from each of its accounts, and never twice. An attempt is written to the <see cref="SendLog"/> as
/// unknown before its request leaves, and only the outcome changes that. A repeat of the request has the same key, by
/// which it finds the earlier attempts.
/// </summary>
public sealed partial class Outbox(
    Accounts accounts,
    Planner planner,
    Profiles profiles,
    IServiceProvider services,
    TimeProvider clock,
    ILogger<Outbox> log
)
{
    private const int RandomIdLength = 32;

    private readonly SendLog sendLog = services.GetRequiredService<SendLog>();
    private readonly SendContextFactory contexts = services.GetRequiredService<SendContextFactory>();
    private readonly SentStatusSync statusSync = services.GetRequiredService<SentStatusSync>();
    private readonly KeyedLock keyLock = new();

    /// <summary>Takes no cancellation, as a client that hangs up must not make the outcome unknown.</summary>
    /// <exception cref="RefusedException">One of the accounts cannot send this, and none has.</exception>
    public Task<IReadOnlyList<SendResult>> SendAsync(SendRequest request, Permit permit)
    {
        if (request.Key is null && request.Verb.Creates())
        {
            throw new RefusedException(
                "The key is missing; give this send one of its own, such as a UUID, "
                    + "and the same one when you try it again."
            );
        }

        var key = request.Key ?? RandomNumberGenerator.GetHexString(RandomIdLength);
        return keyLock.RunAsync(key, hadToWait =>
        {
            // A decision to send again that was made before the last try ended is not about that try.
            var effective = hadToWait ? request with { Again = false } : request;
            return SendLockedAsync(new Send(key, effective, permit));
        });
    }

    /// <summary>How the send with this key went, once it has ended. Empty if there was none.</summary>
    public Task<IReadOnlyList<SendResult>> ResultsAsync(string key, Permit permit) =>
        keyLock.RunAsync(key, _ => Task.FromResult<IReadOnlyList<SendResult>>(ReadResults(key, permit)));

    private List<SendResult> ReadResults(string key, Permit permit)
    {
        var results =
            from attempt in sendLog.Read(key)
            join account in accounts.Within(permit) on attempt.Account equals account.Id
            select ToResult(account, attempt, attempt.Fingerprint, remembered: true);
        return [.. results];
    }

    private async Task<IReadOnlyList<SendResult>> SendLockedAsync(Send send)
    {
        await accounts.LearnHandlesAsync(send.Permit, [.. send.Request.Accounts, send.Request.On]);
        var earlier = sendLog.Read(send.Key);
        var parts = ChooseAccounts(send, earlier)
            .Select(account => new AccountPart(account, FindPreviousAttempt(earlier, account)))
            .ToList();
        RefuseReusedKey(send, parts);

        var due = parts.FindAll(part => ShouldTry(send, part.Previous));
        var isFirst = earlier.All(attempt => attempt.Outcome == SendOutcome.Failed);
        var newResults = due.Count > 0 ? await TryAllAsync(send, due, isFirst) : [];
        return parts.ConvertAll(part =>
            newResults.GetValueOrDefault(part.Account)
            ?? ToResult(part.Account, part.Previous!, send.Fingerprint, remembered: true)
        );
    }

    private IReadOnlyList<Account> ChooseAccounts(Send send, IReadOnlyList<SendAttempt> earlier)
    {
        // A repeat goes by the log, as the status that named the account may be gone, for example after a delete.
        var permitted = accounts.Within(send.Permit);
        var tried = permitted.Where(account => earlier.Any(attempt => attempt.Account == account.Id)).ToList();
        var namesNoAccounts = send.Request.Accounts.Count == 0;
        return namesNoAccounts && tried.Count > 0 ? tried : planner.ChooseAccounts(send.Request, send.Permit);
    }

    private SendAttempt? FindPreviousAttempt(IReadOnlyList<SendAttempt> earlier, Account account)
    {
        if (earlier.FirstOrDefault(attempt => attempt.Account == account.Id) is { } previous)
        {
            return previous;
        }

        // A new token makes a new account, which must not send what the old one already has.
        var inherited = earlier.FirstOrDefault(attempt =>
            attempt.Server == account.Server && !AccountExists(attempt.Account)
        );
        return inherited is null ? null : inherited with { Account = account.Id, SafeUntil = default };
    }

    private bool AccountExists(string id) =>
        accounts.Within(new Permit([], IsLimited: false)).Any(account => account.Id == id);

    private void RefuseReusedKey(Send send, List<AccountPart> parts)
    {
        foreach (var (account, previous) in parts)
        {
            if (previous?.Outcome == SendOutcome.Sent && previous.Fingerprint != send.Fingerprint)
            {
                var name = profiles.NameOf(account);
                throw new RefusedException(
                    $"{name} has already sent something else under the key {Excerpt.Quote(send.Key)}.",
                    Refusal.Conflict
                );
            }
        }
    }

    private bool ShouldTry(Send send, SendAttempt? previous) =>
        previous?.Outcome switch
        {
            null or SendOutcome.Failed => true,
            SendOutcome.Unknown => send.Request.Again || IsSafeToRepeat(previous, send.Fingerprint),
            _ => false,
        };

    private bool IsSafeToRepeat(SendAttempt attempt, string fingerprint) =>
        attempt.Fingerprint == fingerprint && clock.GetUtcNow() < attempt.SafeUntil;

    /// <summary>Plans for every account, logs the attempts as unknown, and only then sends, side by side.</summary>
    private async Task<Dictionary<Account, SendResult>> TryAllAsync(Send send, List<AccountPart> due, bool isFirst)
    {
        var dueAccounts = due.ConvertAll(part => part.Account);
        var operations = await planner.PlanAsync(send.Request, send.Permit, dueAccounts, isFirst);
        var attempts = due.Select((part, i) => BeginAttempt(send, part, operations[i])).ToList();
        await sendLog.WriteAsync(send.Key, attempts);

        var ended = await Task.WhenAll(due.Select((part, i) => TryAsync(send, part, operations[i], attempts[i])));
        var results = new Dictionary<Account, SendResult>();
        foreach (var (account, attempt) in dueAccounts.Zip(ended))
        {
            results.Add(account, ToResult(account, attempt, send.Fingerprint, remembered: false));
        }

        return results;
    }

    private SendAttempt BeginAttempt(Send send, AccountPart part, SendOperation operation)
    {
        // This error stays in the log only if the outcome is never written.
        const string Interrupted = "BusyBirdNet stopped while it was sending this.";
        var now = clock.GetUtcNow();
        var previous = part.Previous;
        if (previous?.Outcome == SendOutcome.Unknown && previous.Fingerprint == send.Fingerprint)
        {
            // The same nonce lets the network recognise the repeat.
            return previous with { Error = Interrupted };
        }

        var account = part.Account;
        var nonce = RandomNumberGenerator.GetHexString(RandomIdLength, lowercase: true);
        var safeUntil = operation.Verb.Creates()
            ? now.AddMinutes(operation.Profile.KeyMinutes)
            : DateTimeOffset.MaxValue;
        return new SendAttempt(account.Id, account.Server, send.Fingerprint, nonce, now, safeUntil, SendOutcome.Unknown)
        {
            Error = Interrupted,
        };
    }

    /// <summary>Sends from one account, and returns the attempt with its outcome.</summary>
    private async Task<SendAttempt> TryAsync(Send send, AccountPart part, SendOperation operation, SendAttempt attempt)
    {
        var context = contexts.Create(part.Account, CancellationToken.None);
        var isRetry = part.Previous?.Nonce == attempt.Nonce;
        operation = operation with { Nonce = attempt.Nonce, FirstTriedAt = attempt.Begun, IsRetry = isRetry };
        SendReceipt? receipt = null;
        try
        {
            receipt = await part.Account.Sender.SendAsync(context, operation);
        }
        catch (SourceException error) when (isRetry && operation.Verb == Verb.Delete && error.Status is 404 or 410)
        {
            // The post is gone, so the earlier try worked.
            receipt = SendReceipt.Done;
        }
        catch (Exception exception)
        {
            // That this try failed says nothing of the one before it.
            var mayHaveArrived = context.MayHaveArrived || (isRetry && !send.Request.Again);
            var outcome = mayHaveArrived ? SendOutcome.Unknown : SendOutcome.Failed;
            attempt = attempt with { Outcome = outcome, Error = Explain(exception) };
        }

        if (receipt is not null)
        {
            attempt = attempt.AsSent(receipt);
        }

        await RecordAsync(send, part.Account, operation, attempt, receipt);
        return attempt;
    }

    private async Task RecordAsync(
        Send send,
        Account account,
        SendOperation operation,
        SendAttempt attempt,
        SendReceipt? receipt
    )
    {
        try
        {
            await sendLog.WriteAsync(send.Key, attempt);
            if (receipt is not null)
            {
                await statusSync.ApplyAsync(account, operation, receipt, send.Permit);
            }
        }
        catch (RefusedException refusal)
        {
            // The user is told what the network did, even if the disk is full.
            LogUnrecorded(refusal.Message);
        }
    }

    private string Explain(Exception exception)
    {
        if (exception is SourceException or RefusedException)
        {
            return exception.Message;
        }

        // The message of an unforeseen exception may quote the request, so only its trace is logged.
        LogFault(exception.GetType().Name, exception.StackTrace);
        return $"The send was broken off by a fault in BusyBirdNet ({exception.GetType().Name}).";
    }

    private SendResult ToResult(Account account, SendAttempt attempt, string fingerprint, bool remembered)
    {
        var name = profiles.NameOf(account);
        var needsDecision = attempt.Outcome == SendOutcome.Unknown && !IsSafeToRepeat(attempt, fingerprint);
        return new(
            account.Id,
            name,
            attempt.Outcome,
            attempt.Id,
            attempt.Url,
            attempt.Error,
            needsDecision,
            remembered
        );
    }

    [LoggerMessage(LogLevel.Warning, "The outcome of a send could not be stored: {Cause}")]
    private partial void LogUnrecorded(string cause);

    [LoggerMessage(LogLevel.Warning, "A send failed with {Fault}: {Trace}")]
    private partial void LogFault(string fault, string? trace);

    /// <summary>A request that is being sent under its key.</summary>
    private sealed record Send(string Key, SendRequest Request, Permit Permit)
    {
        public string Fingerprint { get; } = Request.Fingerprint;
    }

    /// <summary>One account of a send, with what it last tried under the same key.</summary>
    private sealed record AccountPart(Account Account, SendAttempt? Previous);
}
