using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Sending;

namespace BusyBirdNet.Sources.Bluesky;

/// <summary>Writes records into an account's repository.</summary>
internal sealed partial class BlueskySender : Sender
{
    private const int MaxBytes = 3_000;
    private const string PostCollection = "app.bsky.feed.post";

    private const string DidPattern = "did:[a-z]+:[A-Za-z0-9._:%-]{1,500}";

    // A record key cannot be "." or "..".
    private const string RecordKeyPattern = @"(?!\.{1,2}\z)[A-Za-z0-9._:~-]{1,512}";

    public static Abilities Abilities { get; } =
        new(Verb.Post, Verb.Reply, Verb.Delete, Verb.Repost, Verb.Unrepost, Verb.Like, Verb.Unlike, Verb.Quote)
        {
            Sender = typeof(BlueskySender),
            Fields = [DraftField.Language],
        };

    // A record's key never expires, so it guards against duplicates for ever.
    public override Profile DefaultProfile { get; } = new() { Limit = 300, KeyMinutes = int.MaxValue };

    public override bool IsId(string text) => PostUri().IsMatch(text);

    public override string StatusId(Account account, string id) => BlueskyMapper.Id(id);

    // A post that is hidden from logged-out readers may still be reposted.
    public override bool MayRepost(JsonElement status) => true;

    public override string ReplyPrefix(Profile profile, JsonElement status, string text) => "";

    public override int Measure(Account account, Profile profile, Draft draft) =>
        TextLength.Graphemes(draft.Text ?? "");

    public override string? Check(Draft draft, DateTimeOffset now)
    {
        var bytes = Encoding.UTF8.GetByteCount(draft.Text ?? "");
        return bytes > MaxBytes ? $"The text is too long for Bluesky: {bytes} bytes of {MaxBytes}." : null;
    }

    public override async Task<Profile> IdentifyAsync(SendContext context)
    {
        var session = await new BlueskyRepository(context).GetAsync("com.atproto.server.getSession");
        return DefaultProfile with { UserId = session.Text("did"), Handle = session.Text("handle") };
    }

    public override async Task<SendReceipt> SendAsync(SendContext context, SendOperation operation)
    {
        var repository = new BlueskyRepository(context);
        switch (operation.Verb)
        {
            case Verb.Post or Verb.Reply:
                var uri = await repository.CreateAsync(PostCollection, operation, () =>
                    BuildPostAsync(repository, operation)
                );
                return new SendReceipt(uri, BlueskyPages.ForRecord(uri)?.OriginalString);
            case Verb.Delete:
                await repository.DeleteAsync(PostCollection, operation.Id!);
                return SendReceipt.Done;
            case Verb.Like:
                return await AddReactionAsync(repository, operation, "like");
            case Verb.Unlike:
                return await RemoveReactionAsync(repository, operation, "like");
            case Verb.Unrepost:
                return await RemoveReactionAsync(repository, operation, "repost");
            default:
                return await AddReactionAsync(repository, operation, "repost");
        }
    }

    public override async Task<JsonElement> ReadPostAsync(SendContext context, string id)
    {
        var mapper = CreateMapper(context);
        var post = await FindPostAsync(new BlueskyRepository(context), id) ?? throw PostIsGone();
        return context.BuildOnlyStatus(mapper.List([post]));
    }

    public override async IAsyncEnumerable<JsonElement> ReadThreadAsync(
        SendContext context,
        string id,
        JsonElement known
    )
    {
        // Each level of the thread nests the JSON further, and the depth of JSON is limited.
        var reply = await new BlueskyRepository(context).GetAsync(
            "app.bsky.feed.getPostThread",
            ("uri", id),
            ("depth", "10"),
            ("parentHeight", "40")
        );

        var pending = new Queue<JsonElement>([reply.Field("thread")]);
        while (pending.TryDequeue(out var node))
        {
            var neighbours = node.Items("replies").Prepend(node.Field("parent")).Where(other => !other.IsAbsent());
            foreach (var neighbour in neighbours)
            {
                pending.Enqueue(neighbour);
            }

            var status = CreateMapper(context).List([node.Field("post")]).SingleOrDefault();
            if (status?.State == ListedState.Present)
            {
                yield return status.Build();
            }
        }
    }

    protected override bool HasLogin(SourceSettings settings) =>
        !string.IsNullOrEmpty(settings.Username) && !string.IsNullOrEmpty(settings.Password);

    private static BlueskyMapper CreateMapper(SendContext context) => new(context.Origin, context.Account.HasLogin);

    private static SourceException PostIsGone() => new("Bluesky no longer shows this post.");

    private static async Task<JsonElement?> FindPostAsync(BlueskyRepository repository, string uri)
    {
        var reply = await repository.GetAsync("app.bsky.feed.getPosts", ("uris", uri));
        return reply.Items("posts").Cast<JsonElement?>().FirstOrDefault();
    }

    private static JsonObject ReferenceTo(JsonElement post) =>
        new() { ["uri"] = post.Text("uri"), ["cid"] = post.Text("cid") };

    private static JsonObject NewRecord(SendOperation operation)
    {
        var createdAt = operation.FirstTriedAt.UtcDateTime.ToString(
            "yyyy-MM-dd'T'HH:mm:ss.fff'Z'",
            CultureInfo.InvariantCulture
        );
        return new JsonObject { ["createdAt"] = createdAt };
    }

    private static async Task<JsonObject> BuildPostAsync(BlueskyRepository repository, SendOperation operation)
    {
        var draft = operation.Draft;
        var record = NewRecord(operation);
        record["text"] = draft.Text;

        var facets = await RichText.BuildFacetsAsync(draft.Text!, repository.ResolveHandleAsync);
        if (facets.Count > 0)
        {
            record["facets"] = facets;
        }

        if (draft[DraftField.Language.Name] is { } language)
        {
            record["langs"] = new JsonArray(language);
        }

        if (operation.Id is not null)
        {
            // The parent is read from the network and not from the stored status, which a script may have written.
            var parent = await FindPostAsync(repository, operation.Id) ?? throw PostIsGone();
            var root = parent.Field("record").Field("reply").Field("root");
            record["reply"] = new JsonObject
            {
                ["root"] = ReferenceTo(root.IsAbsent() ? parent : root),
                ["parent"] = ReferenceTo(parent),
            };
        }

        return record;
    }

    /// <param name="reaction">"like" or "repost".</param>
    private static async Task<SendReceipt> AddReactionAsync(
        BlueskyRepository repository,
        SendOperation operation,
        string reaction
    )
    {
        var collection = CollectionOf(reaction);
        var post = await FindPostAsync(repository, operation.Id!);
        foreach (var uri in KnownReactionUris(operation, post, reaction))
        {
            var key = uri.Split('/')[^1];
            if (await repository.HasRecordAsync(collection, key))
            {
                return new SendReceipt(uri);
            }
        }

        return new SendReceipt(await repository.CreateAsync(collection, operation, BuildRecordAsync));

        Task<JsonObject> BuildRecordAsync()
        {
            var record = NewRecord(operation);
            record["subject"] = ReferenceTo(post ?? throw PostIsGone());
            return Task.FromResult(record);
        }
    }

    /// <param name="reaction">"like" or "repost".</param>
    private static async Task<SendReceipt> RemoveReactionAsync(
        BlueskyRepository repository,
        SendOperation operation,
        string reaction
    )
    {
        var post = await FindPostAsync(repository, operation.Id!);
        foreach (var uri in KnownReactionUris(operation, post, reaction))
        {
            await repository.DeleteAsync(CollectionOf(reaction), uri);
        }

        return SendReceipt.Done;
    }

    private static string CollectionOf(string reaction) => $"app.bsky.feed.{reaction}";

    // A post's view lags behind the repository, so a like may be in only one of the two.
    private static IEnumerable<string> KnownReactionUris(SendOperation operation, JsonElement? post, string reaction)
    {
        string?[] uris = [operation.ReactionId, post?.Field("viewer").Text(reaction)];
        return uris.OfType<string>().Distinct();
    }

    [GeneratedRegex($@"^at://{DidPattern}/app\.bsky\.feed\.post/{RecordKeyPattern}\z")]
    private static partial Regex PostUri();
}
