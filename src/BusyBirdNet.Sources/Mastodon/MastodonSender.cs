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
    private const int DefaultLinkLength = 23;
    private const int MaxLinkLength = 1000;

    // The server keeps an idempotency key for up to an hour, and the last try has to arrive within that.
    private const int IdempotencyKeyMinutes = 50;

    private const string MentionedUser = @"(?<![\w/=])(@\w+(?:[.-]+\w+)*)";
    private const string MentionedServer = @"@[\w.-]*\w";

    private const string VersionThreeOrLater = @"^([3-9]|[1-9][0-9])\.[0-9]";
    private const string NotAnImitation = "(?!.*(compatible|git|gotosocial))";

    public static Abilities Abilities { get; } =
        new(
            Verb.Post,
            Verb.Reply,
            Verb.Edit,
            Verb.Delete,
            Verb.Repost,
            Verb.Unrepost,
            Verb.Like,
            Verb.Unlike,
            Verb.Quote
        )
        {
            Sender = typeof(MastodonSender),
            LikeLabel = "Favourite",
            RepostLabel = "Boost",
            Visibilities = [Visibility.Public, Visibility.Unlisted, Visibility.Private, Visibility.Direct],
            TakesWarning = true,
            Fields = [DraftField.Language],
        };

    public override bool IsId(string text) => ValidId().IsMatch(text);

    public override string StatusId(Account account, string id) => MastodonMapper.Id(account.Settings.Site, id);

    // The warning counts towards the length, and the server in a mention does not.
    public override int Measure(Account account, Profile profile, Draft draft)
    {
        var withFixedLinks = TextLength.WithFixedLengthLinks(draft.Text ?? "", profile.LinkLength ?? DefaultLinkLength);
        var withoutServers = RemoteMention().Replace(withFixedLinks, "$1");
        return TextLength.Graphemes(draft.Warning + withoutServers);
    }

    public override async Task<Profile> IdentifyAsync(SendContext context)
    {
        var user = (await context.ReadAsync(context.CreateRequest("api/v1/accounts/verify_credentials"))).Json();
        var instance = await context.ReadIfOfferedAsync(context.CreateRequest("api/v2/instance"));
        if (instance.ValueKind != JsonValueKind.Object)
        {
            instance = await context.ReadIfOfferedAsync(context.CreateRequest("api/v1/instance"));
        }

        var rules = instance.Field("configuration").Field("statuses");
        var linkLength = rules.Number("characters_reserved_per_url");

        // Servers that only imitate Mastodon may ignore the idempotency key.
        var isRealMastodon = RealMastodonVersion().IsMatch(instance.Text("version") ?? "");
        return new Profile(user.Text("id"), user.Text("acct") ?? user.Text("username"))
        {
            Limit = rules.Number("max_characters") ?? instance.Number("max_toot_chars"),
            LinkLength = linkLength is > 0 and <= MaxLinkLength ? linkLength : null,
            KeyMinutes = isRealMastodon ? IdempotencyKeyMinutes : 0,
        };
    }

    public override async Task<SendReceipt> SendAsync(SendContext context, SendOperation operation)
    {
        if (operation.Verb.Writes())
        {
            var written =
                operation.Verb == Verb.Edit ? await EditAsync(context, operation) : await PostAsync(context, operation);
            return SendReceipt.Of(ToStatus(context, written.Json()));
        }

        var method = operation.Verb == Verb.Delete ? HttpMethod.Delete : HttpMethod.Post;
        var suffix = operation.Verb switch
        {
            Verb.Like => "/favourite",
            Verb.Unlike => "/unfavourite",
            Verb.Repost => "/reblog",
            Verb.Unrepost => "/unreblog",
            _ => "",
        };
        var response = await context.WriteAsync(
            method,
            context.CreateRequest($"api/v1/statuses/{operation.Id}{suffix}")
        );

        // Parsing throws if something other than the API has answered.
        response.Json();
        return SendReceipt.Done;
    }

    public override async Task<JsonElement> ReadPostAsync(SendContext context, string id) =>
        ToStatus(context, await GetAsync(context, id));

    public override async IAsyncEnumerable<JsonElement> ReadThreadAsync(
        SendContext context,
        string id,
        JsonElement known
    )
    {
        yield return await ReadPostAsync(context, id);

        var thread = await GetAsync(context, $"{id}/context");
        var posts = thread.Items("ancestors").Concat(thread.Items("descendants"));
        foreach (var status in CreateMapper(context).List(posts))
        {
            yield return status.Build();
        }
    }

    public override async Task<Draft> ReadDraftAsync(SendContext context, string id)
    {
        var source = await GetAsync(context, $"{id}/source");
        return new Draft(source.Text("text") ?? "", null, source.Text("spoiler_text") ?? "");
    }

    private static async Task<JsonElement> GetAsync(SendContext context, string path) =>
        (await context.ReadAsync(context.CreateRequest($"api/v1/statuses/{path}"))).Json();

    private static MastodonMapper CreateMapper(SendContext context) => new(context.Settings.Site, context.Origin);

    private static JsonElement ToStatus(SendContext context, JsonElement post) =>
        context.BuildOnlyStatus(CreateMapper(context).List([post]));

    private static Task<FetchResponse> PostAsync(SendContext context, SendOperation operation)
    {
        var draft = operation.Draft;
        var hasWarning = !string.IsNullOrEmpty(draft.Warning);
        var form = Payload.Form(
            ("status", draft.Text),
            ("in_reply_to_id", operation.Id),
            ("visibility", draft.Visibility?.ToString().ToLowerInvariant()),
            ("spoiler_text", hasWarning ? draft.Warning : null),
            ("sensitive", hasWarning ? "true" : null),
            ("language", draft[DraftField.Language.Name])
        );
        var request = context.CreateRequest("api/v1/statuses") with { IdempotencyKey = operation.Nonce };
        return context.WriteAsync(HttpMethod.Post, request, form);
    }

    // The server removes whatever an edit leaves out.
    private async Task<FetchResponse> EditAsync(SendContext context, SendOperation operation)
    {
        var current = await GetAsync(context, operation.Id!);
        if (current.Object("poll") is not null)
        {
            throw new SourceException("An edit from here would remove this post's poll; edit it on its server.");
        }

        if (operation.Draft.Visibility is { } visibility && visibility != ToStatus(context, current).Audience())
        {
            throw new SourceException("Mastodon cannot change the visibility of a post.");
        }

        var draft = operation.Draft.AppliedTo(await ReadDraftAsync(context, operation.Id!));
        var isSensitive = current.Flag("sensitive") || draft.Warning != "";
        var form = Payload.Form([
            ("status", draft.Text),
            ("spoiler_text", draft.Warning),
            ("sensitive", isSensitive ? "true" : "false"),
            ("language", draft[DraftField.Language.Name] ?? current.Text("language")),
            .. current.Items("media_attachments").Select(file => ("media_ids[]", file.Text("id"))),
        ]);
        return await context.WriteAsync(HttpMethod.Put, context.CreateRequest($"api/v1/statuses/{operation.Id}"), form);
    }

    [GeneratedRegex(@"^[A-Za-z0-9_-]{1,64}\z")]
    private static partial Regex ValidId();

    [GeneratedRegex(MentionedUser + MentionedServer)]
    private static partial Regex RemoteMention();

    [GeneratedRegex(VersionThreeOrLater + NotAnImitation, RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex RealMastodonVersion();
}
