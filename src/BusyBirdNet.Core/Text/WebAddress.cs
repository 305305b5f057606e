namespace BusyBirdNet.Core.Text;

public static class WebAddress
{
    /// <summary>The text as an absolute http or https address, or null. No other kind is ever linked or fetched.</summary>
    public static Uri? Parse(string? text) =>
        Uri.TryCreate(text?.Trim(), UriKind.Absolute, out var address) && address.Scheme is "http" or "https" && address.Host.Length > 0
            ? address
            : null;
}
