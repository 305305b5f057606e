using System.Text.Json;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Sending;

/// <summary>The fields of a status that sending reads.</summary>
internal static class SentFields
{
    /// <summary>What the status's network knows it by.</summary>
    public static JsonElement Original(this JsonElement status) => status.Field("busybird").Field("original");

    /// <summary>The warning that a reply or a quote takes over.</summary>
    public static string? Warning(this JsonElement status) => status.AuthorsWarning();

    /// <summary>The stricter of the status's audience and the account's default.</summary>
    public static Visibility AudienceOfReplyTo(this Profile profile, JsonElement status) =>
        Stricter(status.Audience(), profile.DefaultVisibility);

    /// <summary>The widest visibility that reaches nobody whom either of these leaves out.</summary>
    public static Visibility Stricter(Visibility one, Visibility other) =>
        (one, other) switch
        {
            // Followers may be on other servers, and the users of this one need not be followers.
            (Visibility.Local, Visibility.Private) or (Visibility.Private, Visibility.Local) => Visibility.Direct,
            (Visibility.Local, Visibility.Direct or Visibility.None) => other,
            (Visibility.Direct or Visibility.None, Visibility.Local) => one,
            _ => one > other ? one : other,
        };

    /// <summary>Who the status was meant for. A value that is not understood counts as private.</summary>
    public static Visibility Audience(this JsonElement status)
    {
        // Bluesky has no private posts. Their author only asks not to be shown to those who are logged out.
        var isFromBluesky = status.Text("id")?.StartsWith("bluesky:", StringComparison.Ordinal) == true;
        if (isFromBluesky && status.Field("busybird").Text("visibility") == "private")
        {
            return Visibility.Public;
        }

        if (status.Original().Text("privacy") == "visibility.none")
        {
            return Visibility.None;
        }

        return VisibilityNames.Read(status.Field("busybird").Text("visibility"));
    }
}
