using System.Text.RegularExpressions;
using BusyBirdNet.Core;
using BusyBirdNet.Sources.Bluesky;

namespace BusyBirdNet.Sources.Connecting;

/// <summary>Turns a typed handle and app password into the settings of a source.</summary>
internal static partial class BlueskyLogin
{
    private const string Prefix = @"(@|https://bsky\.app/profile/)?";
    private const string DomainName = @"[a-z0-9-]{1,63}(\.[a-z0-9-]{1,63}){1,20}";

    /// <param name="server">Empty to find it from the handle.</param>
    public static SourceSettings Read(string handle, string appPassword, string server)
    {
        // A short name is not completed, as a wrong guess would send the password to another server.
        var match = Handle().Match(handle.Trim().ToLowerInvariant());
        if (!match.Success)
        {
            throw new RefusedException("Type your whole handle, such as wren.bsky.social.");
        }

        if (string.IsNullOrWhiteSpace(appPassword))
        {
            throw new RefusedException("Type an app password, which you make in Bluesky's settings.");
        }

        var username = match.Groups["handle"].Value;
        var address = string.IsNullOrWhiteSpace(server)
            ? BlueskyPages.ForProfile(username)!
            : TypedServer.ReadSite(server, "a server such as pds.example, or leave that field empty");
        return new SourceSettings
        {
            Type = BlueskySource.Kind.Name,
            Url = address.AbsoluteUri,
            Username = username,
            Password = appPassword.Trim(),
        };
    }

    [GeneratedRegex($@"^{Prefix}(?<handle>{DomainName})/?\z", RegexOptions.ExplicitCapture)]
    private static partial Regex Handle();
}
