using System.Text.Json;
using System.Text.Json.Nodes;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Sending;

namespace BusyBirdNet.Sources.Bluesky;

/// <summary>Follows, mutes or blocks a post's author, or undoes that. A follow and a block are records.</summary>
internal sealed class Relationships(BlueskyRepository repository, SendOperation operation)
{
    private const string Follows = "app.bsky.graph.follow";
    private const string Blocks = "app.bsky.graph.block";

    private readonly string author = operation.AuthorId ?? "";

    public Task ChangeAsync()
    {
        if (!Did.IsValid(author))
        {
            throw new SourceException("This post's author has no DID.");
        }

        return operation.Verb switch
        {
            Verb.Follow => AddAsync(Follows),
            Verb.Block => AddAsync(Blocks),
            Verb.Unfollow => RemoveAsync(Follows),
            Verb.Unblock => RemoveAsync(Blocks),
            Verb.Mute => repository.WriteAsync("app.bsky.graph.muteActor", new { actor = author }),
            _ => UnmuteAsync(),
        };
    }

    private static void RefuseIfByList(JsonElement list, string effect)
    {
        if (!list.IsAbsent())
        {
            var name = Excerpt.Quote(list.Text("name") ?? "");
            throw new SourceException($"The author is still {effect} by the list {name}; change that on Bluesky.");
        }
    }

    private async Task AddAsync(string collection)
    {
        var existing = await FindRecordsAsync(collection, await ReadViewerStateAsync());
        if (existing.Count == 0)
        {
            await repository.CreateAsync(collection, operation, () =>
                Task.FromResult(new JsonObject { ["subject"] = author })
            );
        }
    }

    private async Task RemoveAsync(string collection)
    {
        var viewer = await ReadViewerStateAsync();
        if (collection == Blocks)
        {
            RefuseIfByList(viewer.Field("blockingByList"), "blocked");
        }

        foreach (var uri in await FindRecordsAsync(collection, viewer))
        {
            await repository.DeleteAsync(collection, uri);
        }
    }

    private async Task UnmuteAsync()
    {
        var viewer = await ReadViewerStateAsync();
        RefuseIfByList(viewer.Field("mutedByList"), "muted");
        await repository.WriteAsync("app.bsky.graph.unmuteActor", new { actor = author });
    }

    private async Task<JsonElement> ReadViewerStateAsync()
    {
        var profile = await repository.GetAsync("app.bsky.actor.getProfile", ("actor", author));
        return profile.Field("viewer");
    }

    // The profile lags behind the repository: it may lack a new record, and still name a deleted one.
    private async Task<List<string>> FindRecordsAsync(string collection, JsonElement viewer)
    {
        var uris = await repository.FindRecentAsync(collection, author);
        var named = viewer.Text(collection == Follows ? "following" : "blocking");
        var address = RecordUri.Parse(named);
        var isOlder = address?.Collection == collection && !uris.Contains(named!);
        if (isOlder && await repository.HasRecordAsync(collection, address!.Key))
        {
            uris.Add(named!);
        }

        return uris;
    }
}
