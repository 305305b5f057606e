using System.Text;

namespace BusyBirdNet.Core.Text;

public static class WebAddress
{
    /// <summary>The text as an absolute http or https address, or null. No other kind is ever linked or fetched.</summary>
    public static Uri? Parse(string? text) =>
        Uri.TryCreate(text?.Trim(), UriKind.Absolute, out var address)
        && address.Scheme is "http" or "https"
        && HasHost(address)
            ? address
            : null;

    // Uri takes any letters for a name, and throws only when it is asked for the name as DNS would have it.
    private static bool HasHost(Uri address)
    {
        try
        {
            return (Ascii.IsValid(address.Host) ? address.Host : address.IdnHost).Length > 0;
        }
        catch (UriFormatException)
        {
            return false;
        }
    }
}
