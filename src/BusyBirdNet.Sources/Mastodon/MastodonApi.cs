using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;

namespace BusyBirdNet.Sources.Mastodon;

/// <summary>Reads from Mastodon's client API during a poll.</summary>
internal static class MastodonApi
{
    /// <summary>Throws unless the response is a success.</summary>
    public static async Task<FetchResponse> GetAsync(this Poll poll, FetchTarget target, CancellationToken cancellation)
    {
        var request = new FetchRequest(target, Credentials.Of(poll.Settings));
        var response = await poll.Web.SendAsync(request, cancellation);
        if (!response.IsSuccess)
        {
            // Mastodon answers 422 to a token without a user, and 403 to one without the scope.
            var needsLogin =
                response.Status is 403 or 422 && ApiReplies.Parse(response.Body)?.Text("error") is not null;
            throw poll.CreateRefusalError(request, response, needsLogin);
        }

        return response;
    }
}
