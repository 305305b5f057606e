using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.Mastodon;

/// <summary>Asks the domain of a handle which server has the account, as that may be another host.</summary>
internal static class WebFinger
{
    private const string Scheme = "acct:";

    /// <summary>Asks the source's host. Returns null if that knows no such user, or has no WebFinger.</summary>
    /// <returns>The account's server, and its name there. A public host cannot name a private server.</returns>
    public static async Task<(FetchTarget Server, string User)?> FindAsync(
        Poll poll,
        string user,
        CancellationToken cancellation
    )
    {
        var settings = poll.Settings;
        var resource = $"{Scheme}{user}@{settings.Address.Authority}";
        var target = settings.AtSite().HomeTarget.At(".well-known/webfinger", ("resource", resource));
        var request = new FetchRequest(target, Credentials.Of(settings))
        {
            Accept = "application/jrd+json, application/json",
        };
        var response = await poll.Web.SendAsync(request, cancellation);
        if (!response.IsSuccess || ApiReplies.Parse(response.Body) is not { } reply)
        {
            return null;
        }

        var actor = reply.Items("links").FirstOrDefault(link => link.Text("rel") == "self").Address("href");
        if (actor is null)
        {
            return null;
        }

        var server = new Uri($"{actor.Scheme}://{actor.Authority}/");
        return (response.TargetFor(server), UserOf(reply.Text("subject")) ?? user);
    }

    // The handle that was asked for may be an alias.
    private static string? UserOf(string? subject) =>
        subject?.StartsWith(Scheme, StringComparison.Ordinal) == true ? subject[Scheme.Length..].Split('@')[0] : null;
}
