using System.Text.Json;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Posts;
using BusyBirdNet.Sources.Sending;

namespace BusyBirdNet.Sources.Mastodon;

/// <summary>Writes through Mastodon's client API.</summary>
internal sealed partial class MastodonSender : Sender
{
    private const int UsualLinkLength = 23;

    // The server keeps a key for up to an hour, and the last try has to arrive within that.
    private const int KeyMinutes = 50;

    public static Abilities Abilities { get; } =
        new(Verb.Post, Verb.Reply, Verb.Edit, Verb.Delete, Verb.Repost, Verb.Unrepost, Verb.Like, Verb.Unlike)
        {
            Sender = typeof(MastodonSender),
            LikeLabel = "Favourite",
            RepostLabel = "Boost",
            Visibilities = [Visibility.Public, Visibility.Unlisted, Visibility.Private, Visibility.Direct],
            TakesWarning = true,
            Fields = [DraftField.Language],
        };

    public override bool IsId(string text) => IdForm().IsMatch(text);

    public override string StatusId(Account account, string id) => MastodonStatuses.Id(account.Settings.Site, id);

    // The warning counts, and a mention's server does not.
    public override int Measure(Account account, Profile profile, Draft draft) =>
        TextLength.Graphemes(
            draft.Warning
                + MentionedServer()
                    .Replace(TextLength.WithLinksOf(draft.Text ?? "", profile.LinkLength ?? UsualLinkLength), "$1")
        );

    public override async Task<Profile> IdentifyAsync(SendContext call)
    {
        var user = (await call.ReadAsync(call.To("api/v1/accounts/verify_credentials"))).Json();
        var instance = await call.ReadIfOfferedAsync(call.To("api/v2/instance"))
            is { ValueKind: JsonValueKind.Object } newer
            ? newer
            : await call.ReadIfOfferedAsync(call.To("api/v1/instance"));
        var rules = instance.Field("configuration").Field("statuses");
        return new Profile(user.Text("id"), user.Text("acct") ?? user.Text("username"))
        {
            Limit = rules.Number("max_characters") ?? instance.Number("max_toot_chars"),
            LinkLength = rules.Number("characters_reserved_per_url") is > 0 and <= 1000 and var length ? length : null,

            // Servers that only imitate Mastodon may ignore the key.
            KeyMinutes = OwnVersion().IsMatch(instance.Text("version") ?? "") ? KeyMinutes : 0,
        };
    }

    public override async Task<SendReceipt> SendAsync(SendContext call, SendOperation deed)
    {
        if (deed.Verb.Writes())
        {
            return SendReceipt.Of(
                call.Only(List(call, await (deed.Verb == Verb.Edit ? EditAsync(call, deed) : PostAsync(call, deed))))
            );
        }

        var action = deed.Verb switch
        {
            Verb.Like => "/favourite",
            Verb.Unlike => "/unfavourite",
            Verb.Repost => "/reblog",
            Verb.Unrepost => "/unreblog",
            _ => "",
        };
        (
            await call.WriteAsync(
                deed.Verb == Verb.Delete ? HttpMethod.Delete : HttpMethod.Post,
                call.To($"api/v1/statuses/{deed.Id}{action}")
            )
        ).Json();
        return SendReceipt.Done;
    }

    public override async Task<JsonElement> ShowAsync(SendContext call, string id) =>
        call.Only(List(call, await GetAsync(call, id)));

    public override async IAsyncEnumerable<JsonElement> ThreadAsync(SendContext call, string id, JsonElement known)
    {
        yield return await ShowAsync(call, id);
        var context = await GetAsync(call, $"{id}/context");
        foreach (var status in List(call, [.. context.Items("ancestors"), .. context.Items("descendants")]))
        {
            yield return status.Build();
        }
    }

    public override async Task<Draft> DraftOfAsync(SendContext call, string id)
    {
        var source = await GetAsync(call, $"{id}/source");
        return new Draft(source.Text("text") ?? "", null, source.Text("spoiler_text") ?? "");
    }

    private static async Task<JsonElement> GetAsync(SendContext call, string path) =>
        (await call.ReadAsync(call.To($"api/v1/statuses/{path}"))).Json();

    private static IReadOnlyList<ListedStatus> List(SendContext call, params JsonElement[] statuses) =>
        new MastodonStatuses(call.Settings.Site, call.Origin).List(statuses);

    private static async Task<JsonElement> PostAsync(SendContext call, SendOperation deed)
    {
        var (draft, warning) = (deed.Draft, deed.Draft.Warning is { Length: > 0 } given ? given : null);
        var form = Payload.Form(
            ("status", draft.Text),
            ("in_reply_to_id", deed.Id),
            ("visibility", draft.Visibility?.ToString().ToLowerInvariant()),
            ("spoiler_text", warning),
            ("sensitive", warning is null ? null : "true"),
            ("language", draft[DraftField.Language.Name])
        );
        return (
            await call.WriteAsync(
                HttpMethod.Post,
                call.To("api/v1/statuses") with
                {
                    IdempotencyKey = deed.Nonce,
                },
                form
            )
        ).Json();
    }

    // The server removes whatever an edit leaves out.
    private async Task<JsonElement> EditAsync(SendContext call, SendOperation deed)
    {
        var old = await GetAsync(call, deed.Id!);
        var obstacle =
            old.Object("poll") is not null ? "An edit from here would remove this post's poll; edit it on its server."
            : deed.Draft.Visibility is { } wanted && wanted != call.Only(List(call, old)).Audience()
                ? "Mastodon cannot change the visibility of a post."
            : null;
        var draft = obstacle is null
            ? deed.Draft.Over(await DraftOfAsync(call, deed.Id!))
            : throw new SourceException(obstacle);
        var form = Payload.Form([
            ("status", draft.Text),
            ("spoiler_text", draft.Warning),
            ("sensitive", old.Flag("sensitive") || draft.Warning != "" ? "true" : "false"),
            ("language", draft[DraftField.Language.Name] ?? old.Text("language")),
            .. old.Items("media_attachments").Select(file => ("media_ids[]", file.Text("id"))),
        ]);
        return (await call.WriteAsync(HttpMethod.Put, call.To($"api/v1/statuses/{deed.Id}"), form)).Json();
    }

    [GeneratedRegex(@"^[A-Za-z0-9_-]{1,64}\z")]
    private static partial Regex IdForm();

    [GeneratedRegex(@"(?<![\w/=])(@\w+(?:[.-]+\w+)*)@[\w.-]*\w")]
    private static partial Regex MentionedServer();

    [GeneratedRegex(
        @"^([3-9]|[1-9][0-9])\.[0-9](?!.*(compatible|git|gotosocial))",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture
    )]
    private static partial Regex OwnVersion();
}
