using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Polling;

/// <summary>Finds and checks the picture that stands for a source.</summary>
internal static class SourceIcons
{
    private const int MaxAddressLength = 2000;

    /// <summary>In a user's stream every status is that user's, as a repost names who reposted it.</summary>
    public static Uri? AvatarOfFirstAuthor(IReadOnlyList<ListedStatus> statuses)
    {
        var first = statuses.FirstOrDefault(status => status.State == ListedState.Present);
        try
        {
            return WebAddress.Parse(first?.Build().Field("user").Text("profile_image_url"));
        }
        catch (Exception)
        {
            // The delivery logs a status that cannot be built, and the poll must go on without it.
            return null;
        }
    }

    /// <summary>
    /// An icon's address is stored in the clear, backed up and put on pages. A relative one inherits the path of its
    /// feed, and some feeds repeat their key in every address, so one that may hold a secret is not kept.
    /// </summary>
    public static Uri? NullIfRevealing(Uri? icon, SourceSettings settings)
    {
        if (icon is null || WebAddress.Parse(icon.AbsoluteUri) is not { UserInfo.Length: 0 })
        {
            return null;
        }

        var address = icon.AbsoluteUri;
        var hasKey = settings.IsConfidential && KeylessAddress.Of(address) != address;
        var isUsable = address.Length <= MaxAddressLength && !hasKey && !RepeatsSecret(icon, settings);
        return isUsable ? icon : null;
    }

    private static bool RepeatsSecret(Uri icon, SourceSettings settings)
    {
        var text = Uri.UnescapeDataString(icon.AbsoluteUri);
        var parameters = settings.Address.Query.TrimStart('?').Split('&', StringSplitOptions.RemoveEmptyEntries);
        var secrets = settings.Secrets().Concat(parameters.Select(Uri.UnescapeDataString));
        return secrets.Any(secret => text.Contains(secret, StringComparison.Ordinal));
    }
}
