using System.Text;
using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Parsing;
using BusyBirdNet.Sources.Posts;
using BusyBirdNet.Sources.Sending;
using static BusyBirdNet.Sources.Twitter.TwitterRequests;

namespace BusyBirdNet.Sources.Twitter;

/// <summary>Writes through Twitter's API, v1 or v1.1.</summary>
internal sealed class TwitterSender : Sender
{
    private const int MaxAncestors = 20;
    private const int OlderTextLimit = 140;
    private const int NewerTextLimit = 280;
    private const int ShortLinkLength = 23;

    private static readonly TimeSpan MaxAgeOfNewTweet = TimeSpan.FromMinutes(5);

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
            Sender = typeof(TwitterSender),
            LikeLabel = "Favourite",
            RepostLabel = "Retweet",
            Visibilities = [Visibility.Public, Visibility.Direct],
            MaxPictures = TweetPictures.MaxCount,
        };

    public override bool IsId(string text) => IsNumericId(DirectMessages.MessageId(text) ?? text);

    public override string StatusId(Account account, string id) =>
        DirectMessages.MessageId(id) is { } messageId
            ? TweetMapper.DirectMessageId(account.Settings.Address, messageId)
            : TweetMapper.Id(account.Settings.Address, id);

    public override string? FindPostId(Account account, JsonElement status)
    {
        if (status.Original().Text("id") is not { } id || !IsNumericId(id))
        {
            return null;
        }

        string[] candidates = [id, DirectMessages.PostId(id)];
        return candidates.FirstOrDefault(candidate => status.Text("id") == StatusId(account, candidate));
    }

    public override int Measure(Account account, Profile profile, Draft draft)
    {
        var text = draft.Text ?? "";
        var sentText = draft.Visibility == Visibility.Direct ? DirectMessages.WithoutLeadingMention(text) : text;
        return TweetLength.Of(sentText, profile.LinkLength);
    }

    public override string? FindProblem(SendOperation operation) => DirectMessages.FindProblem(operation);

    public override bool Offers(Verb verb, string id) =>
        DirectMessages.MessageId(id) is null || DirectMessages.CanBeDoneToOne(verb);

    public override async Task<Profile> IdentifyAsync(SendContext context)
    {
        var request = Create(context, "account/verify_credentials", query: [], form: []);
        var user = Parse(context, await context.ReadAsync(request));
        var profile = new Profile(TweetMapper.ServerIdOf(user), user.Text("screen_name"));

        // GNU social and Friendica have limits of their own, where 0 means none.
        var config = await ReadConfigAsync(context);
        if (config.Field("site").Number("textlimit") is { } limit)
        {
            return profile with { Limit = limit > 0 ? limit : null };
        }

        if (TwitterApi.IsNewerVersion(context.Settings))
        {
            return profile with { Limit = NewerTextLimit, LinkLength = ShortLinkLength, TakesQuotes = true };
        }

        return profile with
        {
            Limit = OlderTextLimit,
        };
    }

    public override async Task<SendReceipt> SendAsync(SendContext context, SendOperation operation)
    {
        switch (operation.Verb)
        {
            case Verb.Post or Verb.Reply when DirectMessages.Concerns(operation):
                return await DirectMessages.SendAsync(context, operation);
            case Verb.Post or Verb.Reply:
                return await TweetAsync(context, operation);
            case Verb.Repost:
                return await RetweetAsync(context, operation);
            case Verb.Unrepost:
                await UnretweetAsync(context, operation);
                return SendReceipt.Done;
            case Verb.Like or Verb.Unlike or Verb.Delete:
                // Parsing throws if something other than the API has answered.
                Parse(context, await MarkOrDeleteAsync(context, operation));
                return SendReceipt.Done;
            default:
                await TwitterRelationships.ChangeAsync(context, operation.Verb, operation.AuthorId);
                return SendReceipt.Done;
        }
    }

    public override Task<FetchResponse> CallAsync(SendContext context, ApiCall call)
    {
        var request = CreateAt(context, call.Path, call.Query, form: call.HasForm ? call.Parameters : []);
        return context.CallAsync(call.Method, request, call.Payload);
    }

    public override async Task<JsonElement> ReadPostAsync(SendContext context, string id)
    {
        if (DirectMessages.MessageId(id) is not null)
        {
            throw new SourceException("Twitter's API gives direct messages only as a list; name the stored one.");
        }

        return ToStatus(context, await GetAsync(context, $"statuses/show/{id}"));
    }

    public override async IAsyncEnumerable<JsonElement> ReadThreadAsync(
        SendContext context,
        string id,
        JsonElement known
    )
    {
        // A direct message is in no thread.
        if (DirectMessages.MessageId(id) is not null)
        {
            yield break;
        }

        var tweet = await GetAsync(context, $"statuses/show/{id}");
        yield return ToStatus(context, tweet);

        var conversationId = tweet.Text("statusnet_conversation_id");
        if (IsNumericId(conversationId))
        {
            var mapper = CreateMapper(context);
            var conversation = await GetAsync(context, $"statusnet/conversation/{conversationId}", ("count", "200"));
            foreach (var status in mapper.List(conversation))
            {
                yield return status.Build();
            }

            yield break;
        }

        // Twitter itself lists no replies, so there the thread can only be followed upwards.
        for (var ancestors = 0; ancestors < MaxAncestors; ancestors++)
        {
            var parentId = StoredThreads.ParentId(tweet);
            if (parentId is null or "0" || !IsNumericId(parentId))
            {
                yield break;
            }

            tweet = await GetAsync(context, $"statuses/show/{parentId}");
            yield return ToStatus(context, tweet);
        }
    }

    private static async Task<SendReceipt> TweetAsync(SendContext context, SendOperation operation)
    {
        var text = operation.Draft.Text!.Normalize(NormalizationForm.FormC);
        var mediaIds = await TweetPictures.UploadAllAsync(context, operation.Draft.Pictures);
        var quotedUrl = operation.QuotedId is { } quotedId ? $"https://twitter.com/i/status/{quotedId}" : null;
        var response = await PostAsync(
            context,
            "statuses/update",
            ("status", text),
            ("in_reply_to_status_id", operation.Id),
            ("media_ids", mediaIds),
            ("attachment_url", quotedUrl)
        );
        var tweet = Parse(context, response);

        // Version 1 ignores a text that is too long or a repeat, and answers with the previous tweet.
        var age = FeedDate.Parse(response.Header("Date")) - tweet.Time("created_at");
        if (!operation.IsRetry && age > MaxAgeOfNewTweet)
        {
            throw new SourceException(
                $"{context.Account.Host} answered with an older status, "
                    + "as it does when it ignores a text that is a repeat or too long."
            );
        }

        return SendReceipt.Of(ToStatus(context, tweet));
    }

    private static async Task<SendReceipt> RetweetAsync(SendContext context, SendOperation operation)
    {
        var reply = Parse(context, await PostAsync(context, $"statuses/retweet/{operation.Id}"));
        var id = TweetMapper.ServerIdOf(reply);

        // Friendica answers with the original, which must never be taken for the retweet and destroyed.
        var isRetweet = reply.Object("retweeted_status") is not null && id != operation.Id;
        return new SendReceipt(isRetweet && IsNumericId(id) ? id : null);
    }

    private static async Task UnretweetAsync(SendContext context, SendOperation operation)
    {
        if (await Friendica.IsServerOfAsync(context))
        {
            await Friendica.PostToMastodonApiAsync(context, $"statuses/{operation.Id}/unreblog");
            return;
        }

        // Version 1 takes a retweet back only by destroying it.
        var path = operation.ReactionId is { } retweetId
            ? $"statuses/destroy/{retweetId}"
            : $"statuses/unretweet/{operation.Id}";
        Parse(context, await PostAsync(context, path));
    }

    private static Task<FetchResponse> MarkOrDeleteAsync(SendContext context, SendOperation operation) =>
        operation.Verb switch
        {
            Verb.Like => PostWithIdAsync(context, "favorites/create", operation.Id!),
            Verb.Unlike => PostWithIdAsync(context, "favorites/destroy", operation.Id!),
            _ => DeleteAsync(context, operation.Id!),
        };

    // Friendica reads the id of a tweet only from the form, though its route has it in the path.
    private static Task<FetchResponse> DeleteAsync(SendContext context, string id) =>
        DirectMessages.MessageId(id) is { } messageId
            ? PostWithIdAsync(context, "direct_messages/destroy", messageId)
            : PostAsync(context, $"statuses/destroy/{id}", ("id", id));

    // The id is in the path in v1 and in the form in v1.1, and compatible servers mix the two.
    private static async Task<FetchResponse> PostWithIdAsync(SendContext context, string path, string id)
    {
        var isNewer = TwitterApi.IsNewerVersion(context.Settings);
        try
        {
            return await TryAsync(idInForm: isNewer);
        }
        catch (SourceException first) when (MayBeWrongRoute(first))
        {
            try
            {
                return await TryAsync(idInForm: !isNewer);
            }
            catch (SourceException second)
                when (MayBeWrongRoute(second) && second.Message.Length < first.Message.Length)
            {
                // The longer message holds the server's own words, so it came from the route that exists.
                throw first;
            }
        }

        Task<FetchResponse> TryAsync(bool idInForm) =>
            idInForm ? PostAsync(context, path, ("id", id)) : PostAsync(context, $"{path}/{id}");
    }
}
