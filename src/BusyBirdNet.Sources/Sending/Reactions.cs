using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.Sending;

/// <summary>What can be done to a post, and what has been.</summary>
/// <param name="IsSettled">Otherwise it is not yet known whose the account is, and so whether the post is its own.</param>
public sealed record Offer(IReadOnlyList<Verb> Verbs, bool Liked, bool Reposted, PinColor Pin, bool IsSettled);

/// <summary>The likes, reposts and pins that were sent from here. They count for more than what a status said when it was read.</summary>
public sealed class Reactions(IDocumentStore documents, Profiles profiles) : IDisposable
{
    private const string Kind = "sendReactions";

    private readonly SemaphoreSlim writing = new(1);

    public Offer OfferFor(Target target)
    {
        if (target is not { Account: { HasLogin: true } account, Id: { } id })
        {
            return new Offer([], false, false, PinColor.None, IsSettled: true);
        }

        var (ours, theirs, profile) = (
            Read(account, id),
            target.IsAsSeenByAccount ? target.Status.Original() : default,
            profiles.Known(account)
        );
        var isOwn = account.Sender.IsOwn(profile ?? account.Sender.Assumed, target.Status) || theirs.Flag("own");
        bool Applies(Verb verb) =>
            verb switch
            {
                Verb.Edit or Verb.Delete => isOwn,
                Verb.Repost or Verb.Unrepost => account.Sender.MayRepost(target.Status),
                _ => verb.NeedsTarget(),
            };

        return new Offer(
            [.. account.Abilities.Verbs.Where(Applies)],
            ours.Liked ?? theirs.Flag("liked"),
            ours.Reposted ?? theirs.Flag("reposted"),
            ours.Pin ?? Pins.Parse(theirs.Field("pin")) ?? PinColor.None,
            profile is not null
        );
    }

    public void Dispose() => writing.Dispose();

    /// <summary>What an earlier like or repost made on the network, for the verb that needs to find it.</summary>
    internal string? MadeFor(Account account, string id, Verb verb) =>
        verb is Verb.Like or Verb.Unlike ? Read(account, id).Like
        : verb is Verb.Repost or Verb.Unrepost ? Read(account, id).Repost
        : null;

    internal Task NoteAsync(Account account, SendOperation deed, SendReceipt receipt) =>
        deed.Id is not { } id || deed.Verb.Writes()
            ? Task.CompletedTask
            : writing.InTurnAsync(() =>
            {
                var old = Read(account, id);
                return deed.Verb == Verb.Delete
                    ? documents.RemoveAsync(Kind, Key(account, id))
                    : documents.WriteAsync(
                        Kind,
                        Key(account, id),
                        deed.Verb switch
                        {
                            Verb.Like or Verb.Unlike => old with { Liked = deed.Verb == Verb.Like, Like = receipt.Id },
                            Verb.Repost or Verb.Unrepost => old with
                            {
                                Reposted = deed.Verb == Verb.Repost,
                                Repost = receipt.Id,
                            },
                            _ => old with { Pin = deed.Color },
                        }
                    );
            });

    private static string Key(Account account, string id) => ShortHash.Of(account.Id, id);

    private Stored Read(Account account, string id) => documents.Read<Stored>(Kind, Key(account, id)) ?? new Stored();

    private sealed record Stored(
        bool? Liked = null,
        string? Like = null,
        bool? Reposted = null,
        string? Repost = null,
        PinColor? Pin = null
    );
}
