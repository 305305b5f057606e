using System.Text;

namespace BusyBirdNet.Core.Text;

/// <summary>Reads http and https addresses. No other kind is ever linked or fetched.</summary>
public static class WebAddress
{
    /// <summary>The text as an absolute http or https address, or null.</summary>
    public static Uri? Parse(string? text)
    {
        if (!Uri.TryCreate(text?.Trim(), UriKind.Absolute, out var address))
        {
            return null;
        }

        var isWeb = address.Scheme is "http" or "https";
        return isWeb && HasHost(address) ? address : null;
    }

    // Uri takes any letters for a host, and throws only when it is asked for the host as DNS would have it.
    private static bool HasHost(Uri address)
    {
        try
        {
            var dnsName = Ascii.IsValid(address.Host) ? address.Host : address.IdnHost;
            return dnsName.Length > 0;
        }
        catch (UriFormatException)
        {
            return false;
        }
    }
}
