using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.Sending;

/// <summary>What can be done to a post, and what has been done to it.</summary>
/// <param name="IsSettled">False while the account's user is unknown, and so whether the post is theirs.</param>
public sealed record Offer(IReadOnlyList<Verb> Verbs, bool Liked, bool Reposted, PinColor Pin, bool IsSettled);

/// <summary>
/// The likes, reposts and pins that were sent from here. They override what a status said when it was fetched.
/// </summary>
public sealed class Reactions(IDocumentStore documents, Profiles profiles) : IDisposable
{
    private const string DocumentKind = "sendReactions";

    private readonly SemaphoreSlim writeLock = new(1);

    /// <summary>Raised once something has been sent about a stored status. Handlers must not block or throw.</summary>
    public event Action<StatusEntry, Verb>? Sent;

    public Offer OfferFor(Target target)
    {
        var account = target.Account;
        if (account is null || !account.HasLogin || target.Id is null)
        {
            return new Offer([], Liked: false, Reposted: false, PinColor.None, IsSettled: true);
        }

        var sent = Read(account, target.Id);
        var fetched = target.IsAsSeenByAccount ? target.Status.Original() : default;
        var profile = profiles.Known(account);
        var isAuthor =
            account.Sender.IsAuthor(profile ?? account.Sender.DefaultProfile, target.Status) || fetched.Flag("own");
        bool Applies(Verb verb) =>
            verb switch
            {
                _ when !account.Sender.Offers(verb, target.Id) => false,
                Verb.Edit or Verb.Delete => isAuthor,
                Verb.Repost or Verb.Unrepost => account.Sender.MayRepost(target.Status),
                Verb.Quote => Quotes.MayBeQuoted(target.Status),
                _ when verb.ConcernsAuthor() => !isAuthor,
                _ => verb.NeedsTarget(),
            };

        return new Offer(
            [.. account.Abilities.Verbs.Where(Applies)],
            Liked: sent.Liked ?? fetched.Flag("liked"),
            Reposted: sent.Reposted ?? fetched.Flag("reposted"),
            Pin: sent.Pin ?? Pins.Parse(fetched.Field("pin")) ?? PinColor.None,
            IsSettled: profile is not null
        );
    }

    public void Dispose() => writeLock.Dispose();

    /// <summary>The id of what an earlier like or repost made on the network, for a verb that has to find it.</summary>
    internal string? FindReactionId(Account account, string postId, Verb verb) =>
        verb switch
        {
            Verb.Like or Verb.Unlike => Read(account, postId).Like,
            Verb.Repost or Verb.Unrepost => Read(account, postId).Repost,
            _ => null,
        };

    internal async Task RecordAsync(Account account, SendOperation operation, SendReceipt receipt)
    {
        if (operation.TargetEntry is { } entry)
        {
            Sent?.Invoke(entry, operation.Verb);
        }

        if (operation.Id is not { } postId || operation.Verb.Writes() || operation.Verb.ConcernsAuthor())
        {
            return;
        }

        await writeLock.InTurnAsync(() =>
        {
            var key = DocumentKey(account, postId);
            var before = Read(account, postId);
            return operation.Verb == Verb.Delete
                ? documents.RemoveAsync(DocumentKind, key)
                : documents.WriteAsync(DocumentKind, key, Apply(before, operation, receipt));
        });
    }

    private static StoredReactions Apply(StoredReactions before, SendOperation operation, SendReceipt receipt) =>
        operation.Verb switch
        {
            Verb.Like => before with { Liked = true, Like = receipt.Id },
            Verb.Unlike => before with { Liked = false, Like = receipt.Id },
            Verb.Repost => before with { Reposted = true, Repost = receipt.Id },
            Verb.Unrepost => before with { Reposted = false, Repost = receipt.Id },
            _ => before with { Pin = operation.Color },
        };

    private static string DocumentKey(Account account, string postId) => ShortHash.Of(account.Id, postId);

    private StoredReactions Read(Account account, string postId) =>
        documents.Read<StoredReactions>(DocumentKind, DocumentKey(account, postId)) ?? new StoredReactions();

    /// <summary>One account's reactions to one post. Null means that none of that kind was sent from here.</summary>
    /// <param name="Like">The network's id of the like.</param>
    /// <param name="Repost">The network's id of the repost.</param>
    private sealed record StoredReactions(
        bool? Liked = null,
        string? Like = null,
        bool? Reposted = null,
        string? Repost = null,
        PinColor? Pin = null
    );
}
