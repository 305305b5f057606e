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
    private const int MostAncestors = 20;

    private static readonly TimeSpan LongAgo = TimeSpan.FromMinutes(5);

    public static Abilities Abilities { get; } =
        new(Verb.Post, Verb.Reply, Verb.Delete, Verb.Repost, Verb.Unrepost, Verb.Like, Verb.Unlike)
        {
            Sender = typeof(TwitterSender),
            LikeLabel = "Favourite",
            RepostLabel = "Retweet",
        };

    public override bool IsId(string text) => text.Length is > 0 and <= 30 && text.All(char.IsAsciiDigit);

    public override string StatusId(Account account, string id) => Tweets.Id(account.Settings.Address, id);

    public override int Measure(Account account, Profile profile, Draft draft) =>
        TweetLength.Of(draft.Text ?? "", profile.LinkLength);

    public override async Task<Profile> IdentifyAsync(SendContext call)
    {
        var user = Parse(call, await call.ReadAsync(To(call, "account/verify_credentials")));
        var profile = new Profile(Tweets.OwnId(user), user.Text("screen_name"));

        // GNU social and Friendica have limits of their own, where 0 is none.
        return (
                await call.ReadIfOfferedAsync(
                    call.To("statusnet/config.json") with
                    {
                        Credentials = OAuth.CredentialsOf(call.Settings, call.Poll.Clock, []),
                    }
                )
            )
                .Field("site")
                .Number("textlimit")
                is { } limit
                ? profile with
                {
                    Limit = limit > 0 ? limit : null,
                }
            : IsNewer(call) ? profile with { Limit = 280, LinkLength = 23 }
            : profile with { Limit = 140 };
    }

    public override async Task<SendReceipt> SendAsync(SendContext call, SendOperation deed)
    {
        switch (deed.Verb)
        {
            case Verb.Post or Verb.Reply:
                return await UpdateAsync(call, deed);
            case Verb.Repost:
                // Friendica answers with the original, which must never be taken for the retweet and destroyed.
                var retweet = Parse(call, await PostAsync(call, $"statuses/retweet/{deed.Id}"));
                return new SendReceipt(
                    retweet.Object("retweeted_status") is not null
                    && Tweets.OwnId(retweet) is { } made
                    && made != deed.Id
                    && IsId(made)
                        ? made
                        : null
                );
            case Verb.Like or Verb.Unlike:
                Parse(
                    call,
                    await FavourAsync(call, deed.Verb == Verb.Like ? "favorites/create" : "favorites/destroy", deed.Id!)
                );
                return SendReceipt.Done;
            default:
                // The first version takes a retweet back only by destroying it.
                Parse(
                    call,
                    await PostAsync(
                        call,
                        deed.Verb == Verb.Delete ? $"statuses/destroy/{deed.Id}"
                            : deed.Made is null ? $"statuses/unretweet/{deed.Id}"
                            : $"statuses/destroy/{deed.Made}"
                    )
                );
                return SendReceipt.Done;
        }
    }

    public override async Task<JsonElement> ShowAsync(SendContext call, string id) =>
        Status(call, await GetAsync(call, $"statuses/show/{id}"));

    // Twitter itself lists no answers, so there the thread can only be followed upwards.
    public override async IAsyncEnumerable<JsonElement> ThreadAsync(SendContext call, string id, JsonElement known)
    {
        var tweet = await GetAsync(call, $"statuses/show/{id}");
        yield return Status(call, tweet);
        if (tweet.Text("statusnet_conversation_id") is { } conversation && IsId(conversation))
        {
            foreach (
                var status in new Tweets(call.Settings.Address, call.Origin).List(
                    await GetAsync(call, $"statusnet/conversation/{conversation}", ("count", "200"))
                )
            )
            {
                yield return status.Build();
            }

            yield break;
        }

        for (
            var steps = 0;
            steps < MostAncestors && StoredThreads.Parent(tweet) is { } above and not "0" && IsId(above);
            steps++
        )
        {
            tweet = await GetAsync(call, $"statuses/show/{above}");
            yield return Status(call, tweet);
        }
    }

    private static bool IsNewer(SendContext call) => call.Settings.PathSegments() is [.., "1.1"];

    private static FetchRequest To(
        SendContext call,
        string path,
        IEnumerable<(string Name, string? Value)>? form = null,
        params (string Name, string? Value)[] query
    ) =>
        new(
            call.Settings.Home.At($"{path}.{(call.Settings.IsXml() ? "xml" : "json")}", query),
            OAuth.CredentialsOf(
                call.Settings,
                call.Poll.Clock,
                [
                    .. (form ?? [])
                        .Where(field => field.Value is not null)
                        .Select(field => KeyValuePair.Create(field.Name, field.Value!)),
                ]
            )
        )
        {
            Accept = call.Settings.IsXml() ? "application/xml" : "application/json",
        };

    private static JsonElement Parse(SendContext call, FetchResponse answer) =>
        call.Settings.IsXml() ? TwitterXml.ToJson(answer.Body, call.Poll.Web.Limits.MaxXmlDepth) : answer.Json();

    private static JsonElement Status(SendContext call, JsonElement tweet) =>
        call.Only(new Tweets(call.Settings.Address, call.Origin).List(tweet));

    private static async Task<JsonElement> GetAsync(
        SendContext call,
        string path,
        params (string Name, string? Value)[] query
    ) =>
        Parse(
            call,
            await call.ReadAsync(
                To(call, path, null, [.. query, ("include_entities", "true"), ("tweet_mode", "extended")])
            )
        );

    private static Task<FetchResponse> PostAsync(
        SendContext call,
        string path,
        params (string Name, string? Value)[] form
    ) => call.WriteAsync(HttpMethod.Post, To(call, path, form), form.Length == 0 ? null : Payload.Form(form));

    private static async Task<SendReceipt> UpdateAsync(SendContext call, SendOperation deed)
    {
        var answer = await PostAsync(
            call,
            "statuses/update",
            ("status", deed.Draft.Text!.Normalize(NormalizationForm.FormC)),
            ("in_reply_to_status_id", deed.Id)
        );
        var tweet = Parse(call, answer);

        // The first version ignores a text that is too long or a repeat, and answers with the status before it.
        if (!deed.IsRetry && FeedDate.Parse(answer.Header("Date")) - tweet.Time("created_at") > LongAgo)
        {
            throw new SourceException(
                $"{call.Account.Host} answered with an older status, as it does when it ignores a text that is a repeat or too long."
            );
        }

        return SendReceipt.Of(Status(call, tweet));
    }

    // The id is in the path in v1 and in the form in v1.1, and compatible servers mix the two.
    private static async Task<FetchResponse> FavourAsync(SendContext call, string path, string id)
    {
        Task<FetchResponse> TryAsync(bool newer) =>
            newer ? PostAsync(call, path, ("id", id)) : PostAsync(call, $"{path}/{id}");
        try
        {
            return await TryAsync(IsNewer(call));
        }
        catch (SourceException fault) when (fault.Status is 404 or 405)
        {
            try
            {
                return await TryAsync(!IsNewer(call));
            }
            catch (SourceException second)
                when (second.Status is 404 or 405 && second.Message.Length < fault.Message.Length)
            {
                // The one that has the server's words came from the route that exists.
                throw fault;
            }
        }
    }
}
