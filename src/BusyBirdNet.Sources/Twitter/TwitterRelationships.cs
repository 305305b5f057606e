using BusyBirdNet.Sources.Sending;

namespace BusyBirdNet.Sources.Twitter;

/// <summary>Follows, mutes and blocks a user, and takes each back.</summary>
internal static class TwitterRelationships
{
    public static async Task ChangeAsync(SendContext context, Verb verb, string? userId)
    {
        if (!TwitterRequests.IsNumericId(userId))
        {
            throw new SourceException($"The author of this post is not a user of {context.Account.Host}.");
        }

        if (await Friendica.IsServerOfAsync(context))
        {
            await Friendica.PostToMastodonApiAsync(context, $"accounts/{userId}/{verb.Name()}");
            return;
        }

        try
        {
            var response = await TwitterRequests.PostAsync(context, PathOf(verb), ("user_id", userId));

            // Parsing throws if something other than the API has answered.
            TwitterRequests.Parse(context, response);
        }
        catch (SourceException error) when (verb is Verb.Mute or Verb.Unmute && TwitterRequests.MayBeWrongRoute(error))
        {
            throw new SourceException($"{error.Message} Twitter's v1 and GNU social have no muting.");
        }
    }

    private static string PathOf(Verb verb) =>
        verb switch
        {
            Verb.Follow => "friendships/create",
            Verb.Unfollow => "friendships/destroy",
            Verb.Mute => "mutes/users/create",
            Verb.Unmute => "mutes/users/destroy",
            Verb.Block => "blocks/create",
            Verb.Unblock => "blocks/destroy",
            _ => throw new ArgumentOutOfRangeException(nameof(verb)),
        };
}
