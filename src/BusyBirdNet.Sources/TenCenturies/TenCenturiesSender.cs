using System.Text.Json;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Posts;
using BusyBirdNet.Sources.Sending;

namespace BusyBirdNet.Sources.TenCenturies;

/// <summary>Writes to a 10Centuries site.</summary>
internal sealed class TenCenturiesSender : Sender
{
    private const int GuidLength = 36;

    public static Abilities Abilities { get; } =
        new([
            Verb.Post,
            Verb.Reply,
            Verb.Edit,
            Verb.Delete,
            Verb.Like,
            Verb.Unlike,
            Verb.Pin,
            Verb.Unpin,
            Verb.Quote,
            .. Verbs.OnAuthor,
        ])
        {
            Sender = typeof(TenCenturiesSender),
            LikeLabel = "Star",
            Visibilities = [Visibility.Public, Visibility.Private, Visibility.None],
            AnswersPages = true,
            MaxPictures = TenCenturiesPictures.MaxCount,
            Fields = TenCenturiesDrafts.Fields,
        };

    public override bool IsId(string text) =>
        text.Length == GuidLength && text.All(letter => char.IsAsciiHexDigit(letter) || letter == '-');

    public override string StatusId(Account account, string id) => TenCenturiesMapper.Id(account.Settings.Site, id);

    public override string? Check(Draft draft, DateTimeOffset now) => TenCenturiesDrafts.Check(draft, now);

    public override async Task<Profile> IdentifyAsync(SendContext context)
    {
        var login = await GetDataAsync(context, "api/auth/status");
        var persona = login.Items("distributors").FirstOrDefault();
        return new Profile(persona.Text("guid"), persona.Text("name")?.TrimStart('@')) { TakesQuotes = true };
    }

    public override async Task<SendReceipt> SendAsync(SendContext context, SendOperation operation)
    {
        if (operation.Verb.Writes())
        {
            return operation.Verb == Verb.Edit
                ? await EditAsync(context, operation)
                : await PostAsync(context, operation);
        }

        if (operation.Verb.ConcernsAuthor() && !IsId(operation.AuthorId ?? ""))
        {
            throw new SourceException($"The author of this post is not a user of {context.Account.Host}.");
        }

        var data = await MarkOrDeleteAsync(context, operation);
        if (data.ValueKind is not (JsonValueKind.Object or JsonValueKind.Array))
        {
            throw MissingPost(context);
        }

        return SendReceipt.Done;
    }

    public override async Task<FetchResponse> CallAsync(SendContext context, ApiCall call)
    {
        var request = CreateRequest(context, call.Path, [.. call.Query]);
        return TenCenturiesApi.WithBodyStatus(await context.CallAsync(call.Method, request, call.Payload));
    }

    public override async Task<JsonElement> ReadPostAsync(SendContext context, string id)
    {
        var mapper = CreateMapper(context);
        var posts = await GetPostsAsync(context, id);
        return context.BuildOnlyStatus(mapper.List(posts));
    }

    public override async IAsyncEnumerable<JsonElement> ReadThreadAsync(
        SendContext context,
        string id,
        JsonElement known
    )
    {
        var mapper = CreateMapper(context);
        var posts = await GetPostsAsync(context, $"{id}/thread");
        var present = mapper.List(posts).Where(status => status.State == ListedState.Present);
        foreach (var status in present)
        {
            yield return status.Build();
        }
    }

    public override async Task<Draft> ReadDraftAsync(SendContext context, string id) =>
        TenCenturiesDrafts.FromPost(await GetPostAsync(context, id));

    private static async Task<SendReceipt> PostAsync(SendContext context, SendOperation operation)
    {
        string? replyToUrl = null;
        if (operation.Verb == Verb.Reply)
        {
            replyToUrl = operation.RepliedTo.Permalink() ?? NoteUrl(context, operation.Id);
        }

        var draft = operation.Draft;
        if (operation.QuotedId is { } quotedId)
        {
            var quoted = await GetPostAsync(context, quotedId);
            var url = quoted.Address("canonical_url")?.AbsoluteUri ?? NoteUrl(context, quotedId);
            draft = TenCenturiesDrafts.AsQuoteOf(draft, quoted, url);
        }

        draft = await TenCenturiesPictures.UploadIntoAsync(context, draft);
        ThrowIfInvalid(context, draft);
        var form = TenCenturiesDrafts.ToForm(draft, replyToUrl, operation.FirstTriedAt);
        return await WritePostAsync(context, "api/posts/write", form);
    }

    // An update resets whatever it leaves out, which would make a private post public.
    private static async Task<SendReceipt> EditAsync(SendContext context, SendOperation operation)
    {
        var current = await GetPostAsync(context, operation.Id!);
        var draft = operation.Draft.AppliedTo(TenCenturiesDrafts.FromPost(current));
        ThrowIfInvalid(context, draft);

        // Without a slug, the server makes a new address from the title.
        if (current.Text("type") is "post.article" or "post.page" && !draft.Fields.ContainsKey("slug"))
        {
            throw new SourceException(
                $"{context.Account.Host} does not say what this post's slug is, and an edit without one would change "
                    + "its address; give the slug."
            );
        }

        var form = TenCenturiesDrafts.ToForm(draft, current.Text("reply_to"), operation.FirstTriedAt);
        var kept = TenCenturiesDrafts.FieldsToKeep(current);
        return await WritePostAsync(context, $"api/posts/{operation.Id}/write", [.. form, .. kept]);
    }

    private static string NoteUrl(SendContext context, string? id) =>
        new Uri(context.Settings.Site, $"note/{id}").AbsoluteUri;

    private static void ThrowIfInvalid(SendContext context, Draft draft)
    {
        if (TenCenturiesDrafts.Check(draft, context.Now) is { } problem)
        {
            throw new SourceException(problem);
        }
    }

    private static async Task<SendReceipt> WritePostAsync(
        SendContext context,
        string path,
        (string Name, string? Value)[] form
    )
    {
        var data = await WriteAsync(context, HttpMethod.Post, CreateRequest(context, path), Payload.Form(form));
        var posts = data.Posts(TenCenturiesSource.Kind.Label);
        return SendReceipt.Of(context.BuildOnlyStatus(CreateMapper(context).List(posts)));
    }

    /// <summary>Adds or removes a star, a pin or a relation to the author, or deletes the post.</summary>
    private static Task<JsonElement> MarkOrDeleteAsync(SendContext context, SendOperation operation)
    {
        var path = operation.Verb switch
        {
            Verb.Like or Verb.Unlike => $"api/posts/{operation.Id}/star",
            Verb.Pin or Verb.Unpin => $"api/posts/{operation.Id}/pin",
            Verb.Follow or Verb.Unfollow => $"api/account/{operation.AuthorId}/follow",
            Verb.Mute or Verb.Unmute => $"api/account/{operation.AuthorId}/mute",
            Verb.Block or Verb.Unblock => $"api/account/{operation.AuthorId}/block",
            _ => $"api/posts/{operation.Id}",
        };

        // The server wants the persona for a star, though its manual does not say so.
        var persona = ("persona_guid", operation.Verb == Verb.Delete ? null : operation.Profile.UserId);
        if (operation.Verb is Verb.Like or Verb.Pin or Verb.Follow or Verb.Mute or Verb.Block)
        {
            var pin = operation.Verb == Verb.Pin ? $"pin.{operation.Color.Name()}" : null;
            var form = Payload.Form(("value", pin), persona);
            return WriteAsync(context, HttpMethod.Post, CreateRequest(context, path), form);
        }

        return WriteAsync(context, HttpMethod.Delete, CreateRequest(context, path, persona), form: null);
    }

    private static async Task<JsonElement> GetPostAsync(SendContext context, string id)
    {
        var posts = await GetPostsAsync(context, id);
        if (posts.Count == 0)
        {
            throw MissingPost(context);
        }

        return posts[0];
    }

    private static async Task<IReadOnlyList<JsonElement>> GetPostsAsync(SendContext context, string path)
    {
        var data = await GetDataAsync(context, $"api/posts/{path}");
        return data.Posts(TenCenturiesSource.Kind.Label);
    }

    private static async Task<JsonElement> GetDataAsync(SendContext context, string path)
    {
        var response = await context.ReadAsync(CreateRequest(context, path), TenCenturiesApi.WithBodyStatus);
        return response.Json().Field("data");
    }

    private static async Task<JsonElement> WriteAsync(
        SendContext context,
        HttpMethod method,
        FetchRequest request,
        Payload? form
    )
    {
        var response = await context.WriteAsync(method, request, form, TenCenturiesApi.WithBodyStatus);
        return response.Json().Field("data");
    }

    private static FetchRequest CreateRequest(
        SendContext context,
        string path,
        params (string Name, string? Value)[] query
    ) => TenCenturiesApi.CreateRequest(context.Settings, context.Settings.HomeTarget.At(path, query));

    private static TenCenturiesMapper CreateMapper(SendContext context) => new(context.Settings.Site, context.Origin);

    private static SourceException MissingPost(SendContext context) =>
        new($"{context.Account.Host} answered without the post.");
}
