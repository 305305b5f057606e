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

    private const string MentionedUser = @"(?<![\w/=])(@\w+(?:[.-]+\w+)*)";
    private const string MentionedServer = @"@[\w.-]*\w";

    public static Abilities Abilities { get; } =
        new([
            Verb.Post,
            Verb.Reply,
            Verb.Edit,
            Verb.Delete,
            Verb.Repost,
            Verb.Unrepost,
            Verb.Like,
            Verb.Unlike,
            Verb.Quote,
            .. Verbs.OnAuthor,
        ])
        {
            Sender = typeof(MastodonSender),
            LikeLabel = "Favourite",
            RepostLabel = "Boost",
            Visibilities = [Visibility.Public, Visibility.Unlisted, Visibility.Private, Visibility.Direct],
            HasDefaultVisibility = true,
            TakesWarning = true,
            MaxPictures = 4,
            Fields = [DraftField.Language],
        };

    // Private is the strictest default that Mastodon offers.
    public override Profile DefaultProfile { get; } = new() { DefaultVisibility = Visibility.Private };

    public override bool IsId(string text) => ValidId().IsMatch(text);

    public override string StatusId(Account account, string id) => MastodonMapper.Id(account.Settings.Site, id);

    public override string ReplyPrefix(Profile profile, JsonElement status, string text) =>
        MastodonMentions.ReplyPrefix(profile, status, text);

    public override bool ReachesAnyone(Account account, Profile profile, Draft draft) =>
        draft.Visibility != Visibility.Direct
        || MastodonMentions.MentionsAnother(draft.Text ?? "", profile, account.Host);

    // The warning counts towards the length, and the server in a mention does not.
    public override int Measure(Account account, Profile profile, Draft draft)
    {
        var withFixedLinks = TextLength.WithFixedLengthLinks(draft.Text ?? "", profile.LinkLength ?? DefaultLinkLength);
        var withoutServers = RemoteMention().Replace(withFixedLinks, "$1");
        return TextLength.Graphemes(draft.Warning + withoutServers);
    }

    public override Task<Profile> IdentifyAsync(SendContext context) => MastodonProfile.ReadAsync(context);

    public override async Task<SendReceipt> SendAsync(SendContext context, SendOperation operation)
    {
        if (operation.Verb.Writes())
        {
            var written =
                operation.Verb == Verb.Edit ? await EditAsync(context, operation) : await PostAsync(context, operation);
            return SendReceipt.Of(ToStatus(context, written.Json()));
        }

        var response = operation.Verb.ConcernsAuthor()
            ? await ActOnAuthorAsync(context, operation)
            : await ActOnPostAsync(context, operation);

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
        var mapper = new MastodonMapper(context.Settings.Site, context.Origin, MastodonFilters.ThreadContext);

        // The post that was asked for is at most folded by a filter.
        foreach (var status in mapper.List([await GetAsync(context, id)]))
        {
            yield return status.Build();
        }

        var thread = await GetAsync(context, $"{id}/context");
        var posts = thread.Items("ancestors").Concat(thread.Items("descendants"));
        foreach (var status in mapper.List(posts).Where(status => status.State == ListedState.Present))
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

    private static JsonElement ToStatus(SendContext context, JsonElement post) =>
        context.BuildOnlyStatus(new MastodonMapper(context.Settings.Site, context.Origin).List([post]));

    /// <summary>Only Mastodon itself is known to give a post without a visibility the account's default.</summary>
    private static Visibility? VisibilityOf(SendOperation operation)
    {
        var profile = operation.Profile;
        var isImitation = profile.Dialect is MastodonProfile.PleromaDialect or MastodonProfile.OtherDialect;
        var needsDefault = isImitation && profile.DefaultVisibility != Visibility.Public;
        return operation.Draft.Visibility ?? (needsDefault ? profile.DefaultVisibility : null);
    }

    private static async Task<FetchResponse> PostAsync(SendContext context, SendOperation operation)
    {
        var draft = operation.Draft;
        var mediaIds = await MastodonMedia.UploadAsync(context, draft.Pictures);
        var quoteField = operation.Profile.Dialect == MastodonProfile.PleromaDialect ? "quote_id" : "quoted_status_id";
        var hasWarning = !string.IsNullOrEmpty(draft.Warning);
        var form = Payload.Form([
            ("status", draft.Text),
            ("in_reply_to_id", operation.Id),
            (quoteField, operation.QuotedId),
            ("visibility", VisibilityOf(operation)?.ToString().ToLowerInvariant()),
            ("spoiler_text", hasWarning ? draft.Warning : null),
            ("sensitive", hasWarning ? "true" : null),
            ("language", draft[DraftField.Language.Name]),
            .. mediaIds.Select(id => ("media_ids[]", id)),
        ]);
        var request = context.CreateRequest("api/v1/statuses") with { IdempotencyKey = operation.Nonce };
        return await context.WriteAsync(HttpMethod.Post, request, form);
    }

    private static Task<FetchResponse> ActOnPostAsync(SendContext context, SendOperation operation)
    {
        var method = operation.Verb == Verb.Delete ? HttpMethod.Delete : HttpMethod.Post;
        var suffix = operation.Verb switch
        {
            Verb.Like => "/favourite",
            Verb.Unlike => "/unfavourite",
            Verb.Repost => "/reblog",
            Verb.Unrepost => "/unreblog",
            _ => "",
        };
        return context.WriteAsync(method, context.CreateRequest($"api/v1/statuses/{operation.Id}{suffix}"));
    }

    private async Task<FetchResponse> ActOnAuthorAsync(SendContext context, SendOperation operation)
    {
        if (!IsId(operation.AuthorId!))
        {
            throw new SourceException("This post's author has no id of Mastodon.");
        }

        var action = operation.Verb.Name();
        var request = context.CreateRequest($"api/v1/accounts/{operation.AuthorId}/{action}");
        try
        {
            return await context.WriteAsync(HttpMethod.Post, request);
        }
        catch (SourceException error) when (error.Status == 404 && error.Code is null)
        {
            // snac has no mute, and answers in the same way when there is no follow to undo.
            throw new SourceException($"{error.Message} It cannot {action} that user.") { Status = error.Status };
        }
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
}
