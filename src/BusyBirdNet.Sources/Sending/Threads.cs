using System.Text.Json;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Posts;
using Microsoft.Extensions.DependencyInjection;

namespace BusyBirdNet.Sources.Sending;

/// <summary>The posts of a thread.</summary>
/// <param name="Posts">Each reply after what it answers, and otherwise oldest first.</param>
/// <param name="Problem">Why the network's part, or some of it, is missing.</param>
public sealed record Conversation(IReadOnlyList<Target> Posts, string? Problem);

/// <summary>Joins what is stored of a conversation to what its network has. It stores and acks nothing.</summary>
public sealed class Threads(IServiceProvider services)
{
    private const int MaxPosts = 500;

    private readonly SendContextFactory contexts = services.GetRequiredService<SendContextFactory>();
    private readonly StoredThreads storedThreads = services.GetRequiredService<StoredThreads>();

    /// <summary>Whether the post can be part of a longer conversation.</summary>
    public static bool MayHave(Target target) =>
        target.Account is not null
        || StoredThreads.ParentId(target.Status) is not null
        || StoredThreads.ThreadId(target.Status) is not null;

    public async Task<Conversation> ReadAsync(
        Target target,
        Permit permit,
        bool askNetwork,
        CancellationToken cancellation
    )
    {
        var fetched = new List<JsonElement>();
        string? problem = null;
        try
        {
            if (askNetwork && target is { Account: { } account, Id: { } id })
            {
                var thread = account.Sender.ReadThreadAsync(contexts.Create(account, cancellation), id, target.Status);
                await foreach (var status in thread.Take(MaxPosts))
                {
                    fetched.Add(status);
                }
            }
        }
        catch (SourceException error) when (target.Entry is not null || fetched.Count > 0)
        {
            // There is still something to show.
            problem = error.Message;
        }

        var posts = MergeWithStored(target, fetched, permit);
        return new Conversation(OrderAsThread([.. posts.OrderBy(TimeOf)]), problem);
    }

    private static DateTimeOffset? TimeOf(Target post)
    {
        if (post.Status.Time("created_at") is { } time)
        {
            return time;
        }

        return post.Entry is null ? null : DateTimeOffset.FromUnixTimeSeconds(post.Entry.CreatedAt);
    }

    private static List<Target> OrderAsThread(List<Target> posts)
    {
        var ids = posts.Select(post => post.Status.Text("id")).OfType<string>().ToHashSet();
        string? ParentInThread(Target post) =>
            StoredThreads.ParentId(post.Status) is { } parent && ids.Contains(parent) ? parent : null;

        var byParent = posts.ToLookup(ParentInThread);
        var ordered = new List<Target>();
        var placed = new HashSet<Target>(ReferenceEqualityComparer.Instance);
        void AddWithReplies(IEnumerable<Target> siblings)
        {
            foreach (var post in siblings)
            {
                if (placed.Add(post))
                {
                    ordered.Add(post);
                    AddWithReplies(byParent[post.Status.Text("id") ?? ""]);
                }
            }
        }

        var roots = byParent[null];
        AddWithReplies(roots);

        // Statuses that answer one another in a circle have no root, and come last.
        AddWithReplies(posts);
        return ordered;
    }

    private IEnumerable<Target> MergeWithStored(Target target, List<JsonElement> fetched, Permit permit)
    {
        List<JsonElement> known = target.Entry is null ? fetched : [.. fetched, target.Status];
        var stored = storedThreads.FindConnected(known, target.Entry, permit, MaxPosts);
        StatusEntry? EntryOf(JsonElement status) =>
            stored.TryGetValue(status.Text("id") ?? "", out var copy) ? copy.Entry : null;

        // The network's copy of a status is the newer one, so it comes first and is kept.
        var storedStatuses = stored.Values.Select(status => status.ToJson());
        var statuses = fetched.Concat(storedStatuses).Concat(known).DistinctBy(status => status.Text("id"));
        Account[] accounts = target.Account is null ? [] : [target.Account];
        return statuses.Select(status => Target.Of(status, accounts, EntryOf(status)));
    }
}
