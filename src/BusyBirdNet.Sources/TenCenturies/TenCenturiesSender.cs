using System.Text.Json;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Sending;

namespace BusyBirdNet.Sources.TenCenturies;

/// <summary>Writes to a 10Centuries site.</summary>
internal sealed class TenCenturiesSender : Sender
{
    private const int GuidLength = 36;

    public static Abilities Abilities { get; } =
        new(Verb.Post, Verb.Reply, Verb.Edit, Verb.Delete, Verb.Like, Verb.Unlike, Verb.Pin, Verb.Unpin, Verb.Quote)
        {
            Sender = typeof(TenCenturiesSender),
            LikeLabel = "Star",
            Visibilities = [Visibility.Public, Visibility.Private, Visibility.None],
            AnswersPages = true,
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
        return new Profile(persona.Text("guid"), persona.Text("name")?.TrimStart('@'));
    }

    public override async Task<SendReceipt> SendAsync(SendContext context, SendOperation operation)
    {
        if (operation.Verb.Writes())
        {
            return operation.Verb == Verb.Edit
                ? await EditAsync(context, operation)
                : await PostAsync(context, operation);
        }

        var data = await MarkOrDeleteAsync(context, operation);
        if (data.ValueKind is not (JsonValueKind.Object or JsonValueKind.Array))
        {
            throw MissingPost(context);
        }

        return SendReceipt.Done;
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

    private static Task<SendReceipt> PostAsync(SendContext context, SendOperation operation)
    {
        string? replyToUrl = null;
        if (operation.Verb == Verb.Reply)
        {
            replyToUrl = operation.RepliedTo.Permalink()
                ?? new Uri(context.Settings.Site, $"note/{operation.Id}").AbsoluteUri;
        }

        return WriteDraftAsync(context, "api/posts/write", operation.Draft, replyToUrl, operation.FirstTriedAt);
    }

    // An update resets whatever it leaves out, which would make a private post public.
    private static async Task<SendReceipt> EditAsync(SendContext context, SendOperation operation)
    {
        var current = await GetPostAsync(context, operation.Id!);
        var draft = operation.Draft.AppliedTo(TenCenturiesDrafts.FromPost(current));
        var path = $"api/posts/{operation.Id}/write";
        return await WriteDraftAsync(context, path, draft, current.Text("reply_to"), operation.FirstTriedAt);
    }

    private static async Task<SendReceipt> WriteDraftAsync(
        SendContext context,
        string path,
        Draft draft,
        string? replyToUrl,
        DateTimeOffset begun
    )
    {
        if (TenCenturiesDrafts.Check(draft, context.Now) is { } problem)
        {
            throw new SourceException(problem);
        }

        var form = TenCenturiesDrafts.ToForm(draft, replyToUrl, begun);
        var data = await WriteAsync(context, HttpMethod.Post, CreateRequest(context, path), form);
        var posts = data.Posts(TenCenturiesSource.Kind.Label);
        return SendReceipt.Of(context.BuildOnlyStatus(CreateMapper(context).List(posts)));
    }

    /// <summary>Adds or removes a star or a pin, or deletes the post.</summary>
    private static Task<JsonElement> MarkOrDeleteAsync(SendContext context, SendOperation operation)
    {
        var path = operation.Verb switch
        {
            Verb.Like or Verb.Unlike => $"api/posts/{operation.Id}/star",
            Verb.Pin or Verb.Unpin => $"api/posts/{operation.Id}/pin",
            _ => $"api/posts/{operation.Id}",
        };

        // The server wants the persona for a star, though its manual does not say so.
        var persona = ("persona_guid", operation.Verb == Verb.Delete ? null : operation.Profile.UserId);
        if (operation.Verb is Verb.Like or Verb.Pin)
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
