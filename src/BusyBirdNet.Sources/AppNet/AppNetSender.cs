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
    private const int ThreadPages = 3;

    public static Abilities AppNet { get; } =
        new(Verb.Post, Verb.Reply, Verb.Delete, Verb.Repost, Verb.Unrepost, Verb.Like, Verb.Unlike)
        {
            Sender = typeof(AppNetSender),
            LikeLabel = "Star",
        };

    public static Abilities Pnut { get; } =
        AppNet with
        {
            Verbs = [.. AppNet.Verbs, Verb.Edit],
            LikeLabel = "Bookmark",
        };

    public override bool IsId(string text) => text.Length is > 0 and <= 20 && text.All(char.IsAsciiDigit);

    public override string StatusId(Account account, string id) =>
        AppNetStatuses.Id(account.Kind.Name, account.Settings.Address, id);

    // pnut keeps only the label of a Markdown link in the text.
    public override int Measure(Account account, Profile profile, Draft draft) =>
        TextLength.CodePoints(IsPnut(account) ? MarkdownLink().Replace(draft.Text ?? "", "$1") : draft.Text ?? "");

    public override async Task<Profile> IdentifyAsync(SendContext call)
    {
        var user = Data(await call.ReadAsync(call.To("users/me")));
        var rules = (await call.ReadIfOfferedAsync(call.To(IsPnut(call.Account) ? "sys/config" : "config")))
            .Field("data")
            .Field("post");
        return new Profile(user.Text("id"), user.Text("username"))
        {
            Limit = rules.Number("max_length") ?? rules.Number("text_max_length") ?? 256,
        };
    }

    public override async Task<SendReceipt> SendAsync(SendContext call, SendOperation deed)
    {
        var pnut = IsPnut(call.Account);
        if (deed.Verb.Writes())
        {
            // Only a new post can reply, and an edit that does not name the flag leaves it to the text.
            var (isEdit, sensitive) = (
                deed.Verb == Verb.Edit,
                (deed.Verb == Verb.Edit ? await ShowAsync(call, deed.Id!) : deed.Answered).Flag("possibly_sensitive")
            );
            var body = Payload.Json(
                new
                {
                    text = deed.Draft.Text,
                    reply_to = isEdit ? null : deed.Id,
                    is_nsfw = pnut && sensitive ? true : (bool?)null,
                }
            );
            var answer = await call.WriteAsync(
                isEdit ? HttpMethod.Put : HttpMethod.Post,
                isEdit ? Reading(call, $"posts/{deed.Id}") : call.To("posts"),
                body
            );
            return SendReceipt.Of(call.Only(Statuses(call).List([Data(answer)])));
        }

        var action = deed.Verb switch
        {
            Verb.Like or Verb.Unlike => pnut ? "/bookmark" : "/star",
            Verb.Repost or Verb.Unrepost => "/repost",
            _ => "",
        };
        var method =
            deed.Verb is not (Verb.Like or Verb.Repost) ? HttpMethod.Delete
            : pnut ? HttpMethod.Put
            : HttpMethod.Post;
        Data(await call.WriteAsync(method, call.To($"posts/{deed.Id}{action}")));
        return SendReceipt.Done;
    }

    public override async Task<JsonElement> ShowAsync(SendContext call, string id) =>
        call.Only(Statuses(call).List([Data(await call.ReadAsync(Reading(call, $"posts/{id}")))]));

    public override async IAsyncEnumerable<JsonElement> ThreadAsync(SendContext call, string id, JsonElement known)
    {
        string? next = null;
        for (var page = 0; page == 0 || (page < ThreadPages && next is not null); page++)
        {
            var reply = (
                await call.ReadAsync(
                    Reading(
                        call,
                        $"posts/{id}/{(IsPnut(call.Account) ? "thread" : "replies")}",
                        ("count", "200"),
                        ("before_id", next)
                    )
                )
            ).Json();
            next = reply.Field("meta").Flag("more") ? reply.Field("meta").Text("min_id") : null;
            foreach (
                var status in Statuses(call)
                    .List(reply.Field("data").Posts(call.Account.Kind.Label))
                    .Where(status => status.State == ListedState.Present)
            )
            {
                yield return status.Build();
            }
        }
    }

    private static bool IsPnut(Account account) => account.Kind == AppNetSource.Pnut;

    private static JsonElement Data(FetchResponse answer) => answer.Json().Field("data");

    private static AppNetStatuses Statuses(SendContext call) => new(call.Settings.Address, call.Origin);

    private static FetchRequest Reading(SendContext call, string path, params (string Name, string? Value)[] query) =>
        call.To(path, [(IsPnut(call.Account) ? "include_post_raw" : "include_post_annotations", "1"), .. query]);

    [GeneratedRegex(@"\[([^\[\]]{1,1000})\]\(\S{1,2000}?(?: ""[^""]{0,1000}"")?\)")]
    private static partial Regex MarkdownLink();
}
