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

    public static Abilities Abilities { get; } =
        new(Verb.Post, Verb.Reply, Verb.Delete, Verb.Repost, Verb.Unrepost, Verb.Like, Verb.Unlike)
        {
            Sender = typeof(BlueskySender),
            Fields = [DraftField.Language],
        };

    // A record's key is taken for good.
    public override Profile Assumed { get; } = new() { Limit = 300, KeyMinutes = int.MaxValue };

    public override bool IsId(string text) => PostUri().IsMatch(text);

    public override string StatusId(Account account, string id) => BlueskyStatuses.Id(id);

    // Hiding from those who are logged out is no bar to a repost.
    public override bool MayRepost(JsonElement status) => true;

    public override string Opening(Profile profile, JsonElement status, string text) => "";

    public override int Measure(Account account, Profile profile, Draft draft) =>
        TextLength.Graphemes(draft.Text ?? "");

    public override string? Check(Draft draft, DateTimeOffset now) =>
        Encoding.UTF8.GetByteCount(draft.Text ?? "") is > MaxBytes and var bytes
            ? $"The text is too long for Bluesky: {bytes} bytes of {MaxBytes}."
            : null;

    public override async Task<Profile> IdentifyAsync(SendContext call)
    {
        var session = await new BlueskyRepository(call).GetAsync("com.atproto.server.getSession");
        return Assumed with { UserId = session.Text("did"), Handle = session.Text("handle") };
    }

    public override async Task<SendReceipt> SendAsync(SendContext call, SendOperation deed)
    {
        var repository = new BlueskyRepository(call);
        switch (deed.Verb)
        {
            case Verb.Post or Verb.Reply:
                var uri = await repository.CreateAsync("app.bsky.feed.post", deed, () => PostAsync(repository, deed));
                return new SendReceipt(uri, BlueskyStatuses.PageOf(uri)?.OriginalString);
            case Verb.Delete:
                await repository.DeleteAsync("app.bsky.feed.post", deed.Id!);
                return SendReceipt.Done;
            default:
                return await ReactAsync(repository, deed, deed.Verb is Verb.Like or Verb.Unlike ? "like" : "repost");
        }
    }

    public override async Task<JsonElement> ShowAsync(SendContext call, string id) =>
        call.Only(Statuses(call).List([await ViewAsync(new BlueskyRepository(call), id) ?? throw Gone()]));

    public override async IAsyncEnumerable<JsonElement> ThreadAsync(SendContext call, string id, JsonElement known)
    {
        // Each step nests the reply further, and the depth of JSON is limited.
        var thread = (
            await new BlueskyRepository(call).GetAsync(
                "app.bsky.feed.getPostThread",
                ("uri", id),
                ("depth", "10"),
                ("parentHeight", "40")
            )
        ).Field("thread");
        for (var open = new Queue<JsonElement>([thread]); open.TryDequeue(out var node); )
        {
            node.Items("replies")
                .Prepend(node.Field("parent"))
                .Where(next => !next.IsAbsent())
                .ToList()
                .ForEach(open.Enqueue);
            if (Statuses(call).List([node.Field("post")]) is [{ State: ListedState.Present } status])
            {
                yield return status.Build();
            }
        }
    }

    protected override bool HasLogin(SourceSettings settings) =>
        !string.IsNullOrEmpty(settings.Username) && !string.IsNullOrEmpty(settings.Password);

    private static BlueskyStatuses Statuses(SendContext call) => new(call.Origin, call.Account.HasLogin);

    private static SourceException Gone() => new("Bluesky no longer shows this post.");

    private static async Task<JsonElement?> ViewAsync(BlueskyRepository repository, string uri) =>
        (await repository.GetAsync("app.bsky.feed.getPosts", ("uris", uri)))
            .Items("posts")
            .Cast<JsonElement?>()
            .FirstOrDefault();

    private static JsonObject Reference(JsonElement post) =>
        new() { ["uri"] = post.Text("uri"), ["cid"] = post.Text("cid") };

    private static JsonObject Record(SendOperation deed) =>
        new()
        {
            ["createdAt"] = deed.Begun.UtcDateTime.ToString(
                "yyyy-MM-dd'T'HH:mm:ss.fff'Z'",
                CultureInfo.InvariantCulture
            ),
        };

    private static async Task<JsonObject> PostAsync(BlueskyRepository repository, SendOperation deed)
    {
        var record = Record(deed);
        record["text"] = deed.Draft.Text;
        if (await RichText.FacetsAsync(deed.Draft.Text!, repository.ResolveAsync) is { Count: > 0 } facets)
        {
            record["facets"] = facets;
        }

        if (deed.Draft[DraftField.Language.Name] is { } language)
        {
            record["langs"] = new JsonArray(language);
        }

        if (deed.Id is not null)
        {
            // From the network and not from the status, which a script may have written.
            var parent = await ViewAsync(repository, deed.Id) ?? throw Gone();
            var root = parent.Field("record").Field("reply").Field("root");
            record["reply"] = new JsonObject
            {
                ["root"] = Reference(root.IsAbsent() ? parent : root),
                ["parent"] = Reference(parent),
            };
        }

        return record;
    }

    // A post's view lags behind the repository, so a like may be in only one of the two.
    private static async Task<SendReceipt> ReactAsync(BlueskyRepository repository, SendOperation deed, string kind)
    {
        var (collection, view) = ($"app.bsky.feed.{kind}", await ViewAsync(repository, deed.Id!));
        foreach (var made in new[] { deed.Made, view?.Field("viewer").Text(kind) }.OfType<string>().Distinct())
        {
            if (deed.Verb is Verb.Unlike or Verb.Unrepost)
            {
                await repository.DeleteAsync(collection, made);
            }
            else if (await repository.HasAsync(collection, made.Split('/')[^1]))
            {
                return new SendReceipt(made);
            }
        }

        return deed.Verb is Verb.Unlike or Verb.Unrepost
            ? SendReceipt.Done
            : new SendReceipt(await repository.CreateAsync(collection, deed, () =>
                {
                    var record = Record(deed);
                    record["subject"] = Reference(view ?? throw Gone());
                    return Task.FromResult(record);
                }));
    }

    [GeneratedRegex(
        @"^at://did:[a-z]+:[A-Za-z0-9._:%-]{1,500}/app\.bsky\.feed\.post/(?!\.{1,2}\z)[A-Za-z0-9._:~-]{1,512}\z"
    )]
    private static partial Regex PostUri();
}
