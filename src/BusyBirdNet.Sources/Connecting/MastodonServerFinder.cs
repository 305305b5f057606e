using System.Text.RegularExpressions;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Mastodon;
using BusyBirdNet.Sources.Sending;

namespace BusyBirdNet.Sources.Connecting;

/// <summary>Finds where the API is for a typed server or handle. A handle's domain need not be its server.</summary>
internal static partial class MastodonServerFinder
{
    private const string Expected = "a server such as mastodon.example, or a handle such as @wren@mastodon.example";
    private const string InstancePath = "api/v1/instance";

    public static async Task<FetchTarget> FindAsync(string serverOrHandle, TrialContexts contexts)
    {
        var handle = Handle().Match(serverOrHandle.Trim());
        var domain = handle.Success ? handle.Groups["domain"].Value : serverOrHandle;
        var site = TypedServer.ReadSite(domain, Expected);
        var context = contexts.Create(new SourceSettings { Type = MastodonSource.Kind.Name, Url = site.AbsoluteUri });

        var home = context.Settings.HomeTarget;
        var named = handle.Success ? await AskWebFingerAsync(context, handle.Groups["user"].Value) : null;
        var server = named ?? await FollowRedirectsAsync(context);

        // The token must not travel less safely than the typed address would have carried it.
        var isAsSafe = server?.Address.Scheme == Uri.UriSchemeHttps || server?.Address.Scheme == site.Scheme;
        return isAsSafe ? server! with { Address = new Uri(server.Address, "/") } : home;
    }

    private static async Task<FetchTarget?> AskWebFingerAsync(SendContext context, string user)
    {
        var found = await WebFinger.FindAsync(context.Poll, user, context.Cancellation);
        return found?.Server;
    }

    // The requests that follow change something, and so follow no redirect themselves.
    private static async Task<FetchTarget?> FollowRedirectsAsync(SendContext context)
    {
        var response = await context.CallAsync(HttpMethod.Get, context.CreateRequest(InstancePath), Payload.None);
        return response.Address.AbsolutePath == $"/{InstancePath}" ? response.From : null;
    }

    [GeneratedRegex(@"^(@|acct:)?(?<user>[\w.-]{1,100})@(?<domain>[^@/\s]+)\z", RegexOptions.ExplicitCapture)]
    private static partial Regex Handle();
}
