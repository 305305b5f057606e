using System.Text.Json;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Posts;
using Microsoft.Extensions.DependencyInjection;

namespace BusyBirdNet.Sources.Sending;

/// <param name="Posts">Each reply after what it answers, and otherwise oldest first.</param>
/// <param name="Problem">Why the network's part, or some of it, is missing.</param>
public sealed record Conversation(IReadOnlyList<Target> Posts, string? Problem);

/// <summary>Joins what is stored of a conversation to what its network has. It stores nothing and acks nothing.</summary>
public sealed class Threads(IServiceProvider services)
{
    private const int MostPosts = 500;

    private readonly SendContextFactory calls = services.GetRequiredService<SendContextFactory>();
    private readonly StoredThreads stored = services.GetRequiredService<StoredThreads>();

    /// <summary>Whether there can be more to it than itself.</summary>
    public static bool MayHave(Target target) =>
        target.Account is not null
        || StoredThreads.Parent(target.Status) is not null
        || target.Status.Field("busybird").Text("thread") is not null;

    public async Task<Conversation> ReadAsync(
        Target target,
        Permit permit,
        bool askNetwork,
        CancellationToken cancellation
    )
    {
        var (fetched, problem) = (new List<JsonElement>(), (string?)null);
        try
        {
            if (askNetwork && target is { Account: { } account, Id: { } id })
            {
                await foreach (
                    var status in account
                        .Sender.ThreadAsync(calls.Open(account, cancellation), id, target.Status)
                        .Take(MostPosts)
                )
                {
                    fetched.Add(status);
                }
            }
        }
        catch (SourceException fault) when (target.Entry is not null || fetched.Count > 0)
        {
            problem = fault.Message;
        }

        // The network's copy is the newer.
        List<JsonElement> known = [.. fetched, .. target.Entry is null ? [] : new[] { target.Status }];
        var kept = stored.Around(known, target.Entry, permit, MostPosts);
        var posts = fetched
            .Concat(kept.Values.Select(status => status.ToJson()))
            .Concat(known)
            .DistinctBy(status => status.Text("id"))
            .Select(status =>
                Target.Of(
                    status,
                    target.Account is { } only ? [only] : [],
                    kept.TryGetValue(status.Text("id") ?? "", out var own) ? own.Entry : null
                )
            );
        return new Conversation(
            InOrder([.. posts.OrderBy(post => post.Status.Time("created_at") ?? TimeOf(post.Entry))]),
            problem
        );
    }

    private static DateTimeOffset? TimeOf(StatusEntry? entry) =>
        entry is null ? null : DateTimeOffset.FromUnixTimeSeconds(entry.CreatedAt);

    private static List<Target> InOrder(List<Target> posts)
    {
        var ids = posts.Select(post => post.Status.Text("id")).OfType<string>().ToHashSet();
        var answers = posts.ToLookup(post =>
            StoredThreads.Parent(post.Status) is { } parent && ids.Contains(parent) ? parent : null
        );
        var (ordered, placed) = (new List<Target>(), new HashSet<Target>(ReferenceEqualityComparer.Instance));
        void Place(Target post)
        {
            if (placed.Add(post))
            {
                ordered.Add(post);
                answers[post.Status.Text("id") ?? ""].ToList().ForEach(Place);
            }
        }

        // Statuses that answer one another in a circle have no root, and come last.
        answers[null].Concat(posts).ToList().ForEach(Place);
        return ordered;
    }
}
