using System.Text;
using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Parsing;
using BusyBirdNet.Sources.Posts;
using BusyBirdNet.Sources.Sending;

namespace BusyBirdNet.Sources.Twitter;

/// <summary>Writes through Twitter's API, v1 or v1.1.</summary>
internal sealed class TwitterSender : Sender
{
    private const int MaxIdLength = 30;
    private const int MaxAncestors = 20;
    private const int OlderTextLimit = 140;
    private const int NewerTextLimit = 280;
    private const int ShortLinkLength = 23;

    private static readonly TimeSpan MaxAgeOfNewTweet = TimeSpan.FromMinutes(5);

    public static Abilities Abilities { get; } =
        new(Verb.Post, Verb.Reply, Verb.Delete, Verb.Repost, Verb.Unrepost, Verb.Like, Verb.Unlike, Verb.Quote)
        {
            Sender = typeof(TwitterSender),
            LikeLabel = "Favourite",
            RepostLabel = "Retweet",
        };

    public override bool IsId(string text) => text.Length is > 0 and <= MaxIdLength && text.All(char.IsAsciiDigit);

    public override string StatusId(Account account, string id) => TweetMapper.Id(account.Settings.Address, id);

    public override int Measure(Account account, Profile profile, Draft draft) =>
        TweetLength.Of(draft.Text ?? "", profile.LinkLength);

    public override async Task<Profile> IdentifyAsync(SendContext context)
    {
        var request = CreateRequest(context, "account/verify_credentials", query: [], form: []);
        var user = Parse(context, await context.ReadAsync(request));
        var profile = new Profile(TweetMapper.ServerIdOf(user), user.Text("screen_name"));

        // GNU social and Friendica have limits of their own, where 0 means none.
        if (await ReadServerTextLimitAsync(context) is { } limit)
        {
            return profile with { Limit = limit > 0 ? limit : null };
        }

        if (TwitterApi.IsNewerVersion(context.Settings))
        {
            return profile with { Limit = NewerTextLimit, LinkLength = ShortLinkLength };
        }

        return profile with
        {
            Limit = OlderTextLimit,
        };
    }

    public override async Task<SendReceipt> SendAsync(SendContext context, SendOperation operation)
    {
        if (operation.Verb is Verb.Post or Verb.Reply)
        {
            return await TweetAsync(context, operation);
        }

        if (operation.Verb == Verb.Repost)
        {
            return await RetweetAsync(context, operation);
        }

        var response = operation.Verb switch
        {
            Verb.Like => await PostFavouriteAsync(context, "favorites/create", operation.Id!),
            Verb.Unlike => await PostFavouriteAsync(context, "favorites/destroy", operation.Id!),
            Verb.Delete => await PostAsync(context, $"statuses/destroy/{operation.Id}"),
            _ => await UnretweetAsync(context, operation),
        };

        // Parsing throws if something other than the API has answered.
        Parse(context, response);
        return SendReceipt.Done;
    }

    public override async Task<JsonElement> ReadPostAsync(SendContext context, string id) =>
        ToStatus(context, await GetAsync(context, $"statuses/show/{id}"));

    public override async IAsyncEnumerable<JsonElement> ReadThreadAsync(
        SendContext context,
        string id,
        JsonElement known
    )
    {
        var tweet = await GetAsync(context, $"statuses/show/{id}");
        yield return ToStatus(context, tweet);

        var conversationId = tweet.Text("statusnet_conversation_id");
        if (conversationId is not null && IsId(conversationId))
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
            if (parentId is null or "0" || !IsId(parentId))
            {
                yield break;
            }

            tweet = await GetAsync(context, $"statuses/show/{parentId}");
            yield return ToStatus(context, tweet);
        }
    }

    private static async Task<int?> ReadServerTextLimitAsync(SendContext context)
    {
        var credentials = OAuth.CredentialsOf(context.Settings, context.Poll.Clock, []);
        var request = context.CreateRequest("statusnet/config.json") with { Credentials = credentials };
        var config = await context.ReadIfOfferedAsync(request);
        return config.Field("site").Number("textlimit");
    }

    private static async Task<SendReceipt> TweetAsync(SendContext context, SendOperation operation)
    {
        var text = operation.Draft.Text!.Normalize(NormalizationForm.FormC);
        var response = await PostAsync(
            context,
            "statuses/update",
            ("status", text),
            ("in_reply_to_status_id", operation.Id)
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

    private async Task<SendReceipt> RetweetAsync(SendContext context, SendOperation operation)
    {
        var reply = Parse(context, await PostAsync(context, $"statuses/retweet/{operation.Id}"));
        var id = TweetMapper.ServerIdOf(reply);

        // Friendica answers with the original, which must never be taken for the retweet and destroyed.
        var isRetweet = reply.Object("retweeted_status") is not null && id != operation.Id;
        return new SendReceipt(isRetweet && id is not null && IsId(id) ? id : null);
    }

    // Version 1 takes a retweet back only by destroying it.
    private static Task<FetchResponse> UnretweetAsync(SendContext context, SendOperation operation)
    {
        var path = operation.ReactionId is { } retweetId
            ? $"statuses/destroy/{retweetId}"
            : $"statuses/unretweet/{operation.Id}";
        return PostAsync(context, path);
    }

    // The id is in the path in v1 and in the form in v1.1, and compatible servers mix the two.
    private static async Task<FetchResponse> PostFavouriteAsync(SendContext context, string path, string id)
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

    private static bool MayBeWrongRoute(SourceException error) => error.Status is 404 or 405;

    private static async Task<JsonElement> GetAsync(
        SendContext context,
        string path,
        params (string Name, string? Value)[] query
    )
    {
        var request = CreateRequest(
            context,
            path,
            [.. query, ("include_entities", "true"), ("tweet_mode", "extended")],
            form: []
        );
        return Parse(context, await context.ReadAsync(request));
    }

    private static Task<FetchResponse> PostAsync(
        SendContext context,
        string path,
        params (string Name, string? Value)[] form
    )
    {
        var request = CreateRequest(context, path, query: [], form);
        var body = form.Length == 0 ? null : Payload.Form(form);
        return context.WriteAsync(HttpMethod.Post, request, body);
    }

    private static FetchRequest CreateRequest(
        SendContext context,
        string path,
        (string Name, string? Value)[] query,
        (string Name, string? Value)[] form
    )
    {
        var sentFields = form.Where(field => field.Value is not null)
            .Select(field => KeyValuePair.Create(field.Name, field.Value!));
        return TwitterApi.CreateRequest(context.Settings, context.Poll.Clock, path, query, [.. sentFields]);
    }

    private static JsonElement Parse(SendContext context, FetchResponse response) =>
        TwitterApi.Parse(response, context.Settings, context.Poll);

    private static TweetMapper CreateMapper(SendContext context) => new(context.Settings.Address, context.Origin);

    private static JsonElement ToStatus(SendContext context, JsonElement tweet) =>
        context.BuildOnlyStatus(CreateMapper(context).List(tweet));
}
