using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Posts;
using BusyBirdNet.Sources.Sending;

namespace BusyBirdNet.Sources.Twitter;

/// <summary>
/// Friendica's Twitter API cannot take back a retweet, follow, mute or block. Its Mastodon API can, and has the same
/// logins and ids.
/// </summary>
internal static class Friendica
{
    public static async Task<bool> IsServerOfAsync(SendContext context)
    {
        var config = await TwitterRequests.ReadConfigAsync(context);
        return config.Field("site").Object("friendica") is not null;
    }

    /// <param name="path">Under <c>api/v1/</c>.</param>
    public static async Task PostToMastodonApiAsync(SendContext context, string path)
    {
        var root = TwitterApi.IsNewerVersion(context.Settings) ? "../v1" : "v1";
        var request = TwitterRequests.CreateAt(context, $"{root}/{path}", query: [], form: []);
        var response = await context.WriteAsync(HttpMethod.Post, request);

        // Parsing throws if something other than the API has answered.
        response.Json();
    }
}
