using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Configuration;

/// <summary>The address at which a push service can reach whoever runs this server.</summary>
internal static class PushContact
{
    // Apple's push service refuses a token that has no contact, or one at localhost.
    private const string Placeholder = "mailto:busybird@example.org";

    public static string Of(ServerSettings settings) =>
        new[] { settings.PushContact, settings.PublicUrl }.FirstOrDefault(IsValid) ?? Placeholder;

    public static bool IsValid(string text)
    {
        if (!Uri.IsWellFormedUriString(text, UriKind.Absolute) || text.AsSpan().ContainsAny("\"\\ "))
        {
            return false;
        }

        var isMail = text.StartsWith("mailto:", StringComparison.Ordinal) && text.Contains('@');
        return isMail || WebAddress.Parse(text) is { Scheme: "https", IsLoopback: false };
    }
}
