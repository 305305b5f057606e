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
    public static Abilities Abilities { get; } =
        new(Verb.Post, Verb.Reply, Verb.Edit, Verb.Delete, Verb.Like, Verb.Unlike, Verb.Pin, Verb.Unpin)
        {
            Sender = typeof(TenCenturiesSender),
            LikeLabel = "Star",
            Visibilities = [Visibility.Public, Visibility.Private, Visibility.None],
            AnswersPages = true,
            Fields = TenCenturiesDrafts.Fields,
        };

    public override bool IsId(string text) =>
        text.Length == 36 && text.All(letter => char.IsAsciiHexDigit(letter) || letter == '-');

    public override string StatusId(Account account, string id) => TenCenturiesStatuses.Id(account.Settings.Site, id);

    public override string? Check(Draft draft, DateTimeOffset now) => TenCenturiesDrafts.Check(draft, now);

    public override async Task<Profile> IdentifyAsync(SendContext call)
    {
        var persona = Data(await call.ReadAsync(To(call, "api/auth/status"), TenCenturiesSource.WithOwnStatus))
            .Items("distributors")
            .FirstOrDefault();
        return new Profile(persona.Text("guid"), persona.Text("name")?.TrimStart('@'));
    }

    public override async Task<SendReceipt> SendAsync(SendContext call, SendOperation deed)
    {
        if (deed.Verb.Writes())
        {
            return await WriteAsync(call, deed);
        }

        // The server wants the persona for a star, though its manual does not say so.
        var path =
            $"api/posts/{deed.Id}{deed.Verb switch { Verb.Like or Verb.Unlike => "/star", Verb.Pin or Verb.Unpin => "/pin", _ => "" }}";
        var persona = ("persona_guid", deed.Verb == Verb.Delete ? null : deed.Profile.UserId);
        var answer = deed.Verb is Verb.Like or Verb.Pin
            ? await call.WriteAsync(
                HttpMethod.Post,
                To(call, path),
                Payload.Form(("value", deed.Verb == Verb.Pin ? $"pin.{deed.Color.Name()}" : null), persona),
                TenCenturiesSource.WithOwnStatus
            )
            : await call.WriteAsync(HttpMethod.Delete, To(call, path, persona), null, TenCenturiesSource.WithOwnStatus);
        return Data(answer).ValueKind is JsonValueKind.Object or JsonValueKind.Array
            ? SendReceipt.Done
            : throw new SourceException($"{call.Account.Host} answered without the post.");
    }

    public override async Task<JsonElement> ShowAsync(SendContext call, string id) =>
        call.Only(Statuses(call).List(await GetAsync(call, id)));

    public override async IAsyncEnumerable<JsonElement> ThreadAsync(SendContext call, string id, JsonElement known)
    {
        foreach (
            var status in Statuses(call)
                .List(await GetAsync(call, $"{id}/thread"))
                .Where(status => status.State == ListedState.Present)
        )
        {
            yield return status.Build();
        }
    }

    public override async Task<Draft> DraftOfAsync(SendContext call, string id) =>
        TenCenturiesDrafts.Of(await OneAsync(call, id));

    private static FetchRequest To(SendContext call, string path, params (string Name, string? Value)[] query) =>
        TenCenturiesSource.RequestTo(call.Settings, call.Settings.Home.At(path, query));

    private static JsonElement Data(FetchResponse answer) => answer.Json().Field("data");

    private static TenCenturiesStatuses Statuses(SendContext call) => new(call.Settings.Site, call.Origin);

    private static IReadOnlyList<JsonElement> Posts(FetchResponse answer) =>
        Data(answer).Posts(TenCenturiesSource.Kind.Label);

    private static async Task<IReadOnlyList<JsonElement>> GetAsync(SendContext call, string path) =>
        Posts(await call.ReadAsync(To(call, $"api/posts/{path}"), TenCenturiesSource.WithOwnStatus));

    private static async Task<JsonElement> OneAsync(SendContext call, string id) =>
        await GetAsync(call, id) is [var post, ..]
            ? post
            : throw new SourceException($"{call.Account.Host} answered without the post.");

    // An update resets whatever it leaves out, which would make a private post public.
    private static async Task<SendReceipt> WriteAsync(SendContext call, SendOperation deed)
    {
        var old = deed.Verb == Verb.Edit ? await OneAsync(call, deed.Id!) : default;
        var draft = deed.Verb == Verb.Edit ? deed.Draft.Over(TenCenturiesDrafts.Of(old)) : deed.Draft;
        var answered =
            deed.Verb == Verb.Edit ? old.Text("reply_to")
            : deed.Verb == Verb.Reply
                ? deed.Answered.Permalink() ?? new Uri(call.Settings.Site, $"note/{deed.Id}").AbsoluteUri
            : null;
        var form = TenCenturiesDrafts.Check(draft, call.Now) is { } problem
            ? throw new SourceException(problem)
            : TenCenturiesDrafts.Form(draft, answered, deed.Begun);
        var answer = await call.WriteAsync(
            HttpMethod.Post,
            To(call, deed.Verb == Verb.Edit ? $"api/posts/{deed.Id}/write" : "api/posts/write"),
            form,
            TenCenturiesSource.WithOwnStatus
        );
        return SendReceipt.Of(call.Only(Statuses(call).List(Posts(answer))));
    }
}
