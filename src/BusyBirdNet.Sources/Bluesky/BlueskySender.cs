using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Sending;

namespace BusyBirdNet.Sources.Bluesky;

/// <summary>Writes records into an account's repository.</summary>
internal sealed partial class BlueskySender(BlueskyHosts? hosts = null) : Sender
{
    private const int MaxBytes = 3_000;
    private const int MaxPictureBytes = 2_000_000;

    // A record key cannot be "." or "..".
    private const string RecordKeyPattern = @"(?!\.{1,2}\z)[A-Za-z0-9._:~-]{1,512}";

    public static Abilities Abilities { get; } =
        new([
            Verb.Post,
            Verb.Reply,
            Verb.Delete,
            Verb.Repost,
            Verb.Unrepost,
            Verb.Like,
            Verb.Unlike,
            Verb.Quote,
            .. Verbs.OnAuthor,
        ])
        {
            Sender = typeof(BlueskySender),
            MaxPictures = 4,
            Fields = [DraftField.Language, PostBuilder.LinkCardField],
        };

    // A record's key never expires, so it guards against duplicates for ever.
    public override Profile DefaultProfile { get; } =
        new()
        {
            Limit = 300,
            KeyMinutes = int.MaxValue,
            MaxPictureBytes = MaxPictureBytes,
            TakesQuotes = true,
        };

    public override bool IsId(string text) => PostUri().IsMatch(text);

    public override string StatusId(Account account, string id) => BlueskyMapper.Id(id);

    // A post that is hidden from logged-out readers may still be reposted.
    public override bool MayRepost(JsonElement status) => true;

    public override string ReplyPrefix(Profile profile, JsonElement status, string text) => "";

    public override int Measure(Account account, Profile profile, Draft draft) => Graphemes.Count(draft.Text ?? "");

    public override string? Check(Draft draft, DateTimeOffset now)
    {
        var bytes = Encoding.UTF8.GetByteCount(draft.Text ?? "");
        return bytes > MaxBytes ? $"The text is too long for Bluesky: {bytes} bytes of {MaxBytes}." : null;
    }

    public override async Task<Profile> IdentifyAsync(SendContext context)
    {
        var session = await new BlueskyRepository(context, hosts).GetAsync("com.atproto.server.getSession");
        return DefaultProfile with { UserId = session.Text("did"), Handle = session.Text("handle") };
    }

    public override async Task<SendReceipt> SendAsync(SendContext context, SendOperation operation)
    {
        var repository = new BlueskyRepository(context, hosts);
        switch (operation.Verb)
        {
            case Verb.Post or Verb.Reply:
                var uri = await repository.CreateAsync(BlueskyRepository.Posts, operation, () =>
                    new PostBuilder(context, repository).BuildAsync(operation)
                );
                return new SendReceipt(uri, BlueskyPages.ForRecord(uri)?.OriginalString);
            case Verb.Delete:
                await repository.DeleteAsync(BlueskyRepository.Posts, operation.Id!);
                return SendReceipt.Done;
            case Verb.Like:
                return await AddReactionAsync(repository, operation, "like");
            case Verb.Unlike:
                return await RemoveReactionAsync(repository, operation, "like");
            case Verb.Unrepost:
                return await RemoveReactionAsync(repository, operation, "repost");
            case Verb.Repost:
                return await AddReactionAsync(repository, operation, "repost");
            default:
                await new Relationships(repository, operation).ChangeAsync();
                return SendReceipt.Done;
        }
    }

    public override async Task<JsonElement> ReadPostAsync(SendContext context, string id)
    {
        var post = await new BlueskyRepository(context, hosts).FindPostAsync(id)
            ?? throw BlueskyRepository.PostIsGone();
        return context.BuildOnlyStatus(CreateMapper(context).List([post]));
    }

    public override async IAsyncEnumerable<JsonElement> ReadThreadAsync(
        SendContext context,
        string id,
        JsonElement known
    )
    {
        var repository = new BlueskyRepository(context, hosts);
        var moderation = await Moderation.LoadAsync(repository.Client, context.Now, context.Cancellation);

        // Each level of the thread nests the JSON further, and the depth of JSON is limited.
        var reply = await repository.GetAsync(
            "app.bsky.feed.getPostThread",
            ("uri", id),
            ("depth", "10"),
            ("parentHeight", "40")
        );
        var posts = Flatten(reply.Field("thread")).ToList();
        await moderation.LearnLabelsAsync(repository.Client, posts, context.Cancellation);

        // The post that was asked for is shown whatever the account has muted.
        var filtered = CreateMapper(context, moderation);
        foreach (var post in posts)
        {
            var status = filtered.BuildInThread(post);
            status ??= post.Text("uri") == id ? CreateMapper(context).BuildInThread(post) : null;
            if (status is not null)
            {
                yield return status.Value;
            }
        }
    }

    public override Task<FetchResponse> CallAsync(SendContext context, ApiCall call) =>
        new XrpcCall(context, new BlueskyClient(context.Poll, hosts), call).SendAsync();

    protected override bool HasLogin(SourceSettings settings) =>
        !string.IsNullOrEmpty(settings.Username) && !string.IsNullOrEmpty(settings.Password);

    private static BlueskyMapper CreateMapper(SendContext context, Moderation? moderation = null) =>
        new(context.Origin, context.Account.HasLogin, moderation);

    private static IEnumerable<JsonElement> Flatten(JsonElement thread)
    {
        var pending = new Queue<JsonElement>([thread]);
        while (pending.TryDequeue(out var node))
        {
            var neighbours = node.Items("replies").Prepend(node.Field("parent")).Where(other => !other.IsAbsent());
            foreach (var neighbour in neighbours)
            {
                pending.Enqueue(neighbour);
            }

            yield return node.Field("post");
        }
    }

    /// <param name="reaction">"like" or "repost".</param>
    private static async Task<SendReceipt> AddReactionAsync(
        BlueskyRepository repository,
        SendOperation operation,
        string reaction
    )
    {
        var collection = CollectionOf(reaction);
        var post = await repository.FindPostAsync(operation.Id!);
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
            var subject = BlueskyRepository.ReferenceTo(post ?? throw BlueskyRepository.PostIsGone());
            return Task.FromResult(new JsonObject { ["subject"] = subject });
        }
    }

    /// <param name="reaction">"like" or "repost".</param>
    private static async Task<SendReceipt> RemoveReactionAsync(
        BlueskyRepository repository,
        SendOperation operation,
        string reaction
    )
    {
        var post = await repository.FindPostAsync(operation.Id!);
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

    [GeneratedRegex($@"^at://{Did.Pattern}/app\.bsky\.feed\.post/{RecordKeyPattern}\z")]
    private static partial Regex PostUri();
}
