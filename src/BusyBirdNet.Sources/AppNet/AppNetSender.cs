using System.Text.Json;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Posts;
using BusyBirdNet.Sources.Sending;

namespace BusyBirdNet.Sources.AppNet;

/// <summary>Writes to App.net and to pnut, which renamed its stars and changed some methods.</summary>
internal sealed partial class AppNetSender : Sender
{
    private const int MaxIdLength = 20;
    private const int MaxThreadPages = 3;
    private const int DefaultTextLimit = 256;

    // A Markdown link is [label](url "title"), where the title is optional.
    private const string LinkLabel = @"\[([^\[\]]{1,1000})\]";
    private const string LinkTarget = @"\(\S{1,2000}?(?: ""[^""]{0,1000}"")?\)";

    public static Abilities AppNet { get; } =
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
            Sender = typeof(AppNetSender),
            LikeLabel = "Star",
            MaxPictures = AppNetPictures.MaxCount,
        };

    public static Abilities Pnut { get; } =
        AppNet with
        {
            Verbs = [.. AppNet.Verbs, Verb.Edit],
            LikeLabel = "Bookmark",
        };

    public override bool IsId(string text) => text.Length is > 0 and <= MaxIdLength && text.All(char.IsAsciiDigit);

    public override string StatusId(Account account, string id) =>
        AppNetMapper.Id(account.Kind.Name, account.Settings.Address, id);

    public override int Measure(Account account, Profile profile, Draft draft)
    {
        var text = draft.Text ?? "";
        if (IsPnut(account))
        {
            // pnut keeps only the label of a Markdown link in the text.
            text = MarkdownLink().Replace(text, "$1");
        }

        return TextLength.CodePoints(text);
    }

    public override string? Check(Draft draft, DateTimeOffset now) =>
        draft.Pictures.Count > 0 && string.IsNullOrEmpty(draft.Text)
            ? "On pnut and App.net, a post needs a text besides its pictures."
            : null;

    public override async Task<Profile> IdentifyAsync(SendContext context)
    {
        var user = ParseData(await context.ReadAsync(context.CreateRequest("users/me")));
        var configPath = IsPnut(context.Account) ? "sys/config" : "config";
        var config = await context.ReadIfOfferedAsync(context.CreateRequest(configPath));
        var postRules = config.Field("data").Field("post");
        return new Profile(user.Text("id"), user.Text("username"))
        {
            Limit = postRules.Number("max_length") ?? postRules.Number("text_max_length") ?? DefaultTextLimit,
        };
    }

    public override async Task<SendReceipt> SendAsync(SendContext context, SendOperation operation)
    {
        if (operation.Verb.Writes())
        {
            var response =
                operation.Verb == Verb.Edit ? await EditAsync(context, operation) : await PostAsync(context, operation);
            var statuses = CreateMapper(context).List([ParseData(response)]);
            return SendReceipt.Of(context.BuildOnlyStatus(statuses));
        }

        if (operation.Verb.ConcernsAuthor() && !IsId(operation.AuthorId ?? ""))
        {
            throw new SourceException($"The author of this post is not a user of {context.Account.Host}.");
        }

        var (method, suffix) = RouteFor(operation.Verb, IsPnut(context.Account));
        var subject = operation.Verb.ConcernsAuthor() ? $"users/{operation.AuthorId}" : $"posts/{operation.Id}";
        var confirmation = await context.WriteAsync(method, context.CreateRequest(subject + suffix));

        // Parsing throws if something other than the API has answered.
        ParseData(confirmation);
        return SendReceipt.Done;
    }

    public override async Task<JsonElement> ReadPostAsync(SendContext context, string id)
    {
        var mapper = CreateMapper(context);
        var response = await context.ReadAsync(RequestWithAnnotations(context, $"posts/{id}"));
        return context.BuildOnlyStatus(mapper.List([ParseData(response)]));
    }

    public override async IAsyncEnumerable<JsonElement> ReadThreadAsync(
        SendContext context,
        string id,
        JsonElement known
    )
    {
        var path = IsPnut(context.Account) ? $"posts/{id}/thread" : $"posts/{id}/replies";
        string? beforeId = null;
        for (var page = 0; page < MaxThreadPages; page++)
        {
            var request = RequestWithAnnotations(context, path, ("count", "200"), ("before_id", beforeId));
            var reply = (await context.ReadAsync(request)).Json();
            var posts = reply.Field("data").Posts(context.Account.Kind.Label);
            var present = CreateMapper(context).List(posts).Where(status => status.State == ListedState.Present);
            foreach (var status in present)
            {
                yield return status.Build();
            }

            var meta = reply.Field("meta");
            beforeId = meta.Flag("more") ? meta.Text("min_id") : null;
            if (beforeId is null)
            {
                yield break;
            }
        }
    }

    private static bool IsPnut(Account account) => account.Kind == AppNetSource.Pnut;

    /// <summary>The method, and what follows the post's or user's path, for a verb that carries no draft.</summary>
    private static (HttpMethod Method, string Suffix) RouteFor(Verb verb, bool isPnut)
    {
        var addMethod = isPnut ? HttpMethod.Put : HttpMethod.Post;
        var likeSuffix = isPnut ? "/bookmark" : "/star";
        return verb switch
        {
            Verb.Like => (addMethod, likeSuffix),
            Verb.Unlike => (HttpMethod.Delete, likeSuffix),
            Verb.Repost => (addMethod, "/repost"),
            Verb.Unrepost => (HttpMethod.Delete, "/repost"),
            Verb.Follow => (addMethod, "/follow"),
            Verb.Unfollow => (HttpMethod.Delete, "/follow"),
            Verb.Mute => (addMethod, "/mute"),
            Verb.Unmute => (HttpMethod.Delete, "/mute"),
            Verb.Block => (addMethod, "/block"),
            Verb.Unblock => (HttpMethod.Delete, "/block"),
            _ => (HttpMethod.Delete, ""),
        };
    }

    private static async Task<FetchResponse> PostAsync(SendContext context, SendOperation operation)
    {
        var isSensitive = operation.RepliedTo.Flag("possibly_sensitive");
        var embeds = await AppNetPictures.UploadAllAsync(context, operation.Draft.Pictures, IsPnut(context.Account));
        var body = BuildBody(context, operation.Draft, replyTo: operation.Id, isSensitive, embeds);
        return await context.WriteAsync(HttpMethod.Post, context.CreateRequest("posts"), body);
    }

    private async Task<FetchResponse> EditAsync(SendContext context, SendOperation operation)
    {
        // If an edit leaves the flag out, the server sets it from the text, so the current value is sent again.
        var current = await ReadPostAsync(context, operation.Id!);
        var isSensitive = current.Flag("possibly_sensitive");

        // Only a new post can be a reply.
        var body = BuildBody(context, operation.Draft, replyTo: null, isSensitive, embeds: null);
        return await context.WriteAsync(HttpMethod.Put, RequestWithAnnotations(context, $"posts/{operation.Id}"), body);
    }

    private static Payload BuildBody(
        SendContext context,
        Draft draft,
        string? replyTo,
        bool isSensitive,
        object? embeds
    )
    {
        var isPnut = IsPnut(context.Account);
        bool? isNsfw = isPnut && isSensitive ? true : null;
        return Payload.Json(
            new
            {
                text = draft.Text,
                reply_to = replyTo,
                is_nsfw = isNsfw,
                raw = isPnut ? embeds : null,
                annotations = isPnut ? null : embeds,
            }
        );
    }

    private static JsonElement ParseData(FetchResponse response) => response.Json().Field("data");

    private static AppNetMapper CreateMapper(SendContext context) => new(context.Settings.Address, context.Origin);

    private static FetchRequest RequestWithAnnotations(
        SendContext context,
        string path,
        params (string Name, string? Value)[] query
    )
    {
        var includeAnnotations = AppNetSource.IncludeAnnotations(IsPnut(context.Account));
        return context.CreateRequest(path, [includeAnnotations, .. query]);
    }

    [GeneratedRegex(LinkLabel + LinkTarget)]
    private static partial Regex MarkdownLink();
}
